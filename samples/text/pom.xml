<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.synapt</groupId>
    <artifactId>synapt-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>synapt-text-samples</artifactId>
  <name>Synapt text samples</name>
  <description>Search and text classification on MiniLM, started by samples/run.</description>

  <properties>
    <maven.deploy.skip>true</maven.deploy.skip>
    <maven.install.skip>true</maven.install.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.synapt</groupId>
      <artifactId>synapt-demos</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.synapt</groupId>
      <artifactId>synapt-minilm</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>

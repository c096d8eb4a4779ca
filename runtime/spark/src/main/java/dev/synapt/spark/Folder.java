package dev.synapt.spark;

import dev.synapt.internal.file.AtomicFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.UUID;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** A folder on any file system that Spark can reach. */
final class Folder {
  private final Path root;
  private final FileSystem files;

  Folder(SparkSession spark, String path) {
    root = new Path(path);
    try {
      files = root.getFileSystem(spark.sessionState().newHadoopConf());
    } catch (IOException e) {
      throw failure("open", path, e);
    }
  }

  String path(String name) {
    return new Path(root, name).toString();
  }

  boolean holds(String name) {
    try {
      return files.exists(new Path(root, name));
    } catch (IOException e) {
      throw failure("read", path(name), e);
    }
  }

  byte[] read(String name) {
    try (InputStream in = files.open(new Path(root, name))) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw failure("read", path(name), e);
    }
  }

  /** Writes a file, which takes its name only once it is whole. */
  void write(String name, AtomicFile.Content content) {
    Path file = new Path(root, name);
    try {
      files.mkdirs(root);
      if (files instanceof LocalFileSystem local) {
        AtomicFile.write(local.pathToFile(file).toPath(), content);
        return;
      }
      Path draft = new Path(root, "." + UUID.randomUUID() + ".tmp");
      try (OutputStream out = files.create(draft)) {
        content.writeTo(out);
      }
      // HDFS and object stores refuse to rename onto a file.
      if (!files.rename(draft, file) && !(files.delete(file, false) && files.rename(draft, file))) {
        throw new IOException("cannot rename " + draft);
      }
    } catch (IOException e) {
      throw failure("write", path(name), e);
    }
  }

  /** The same failure to make sense of a file's bytes, with the file's path. */
  UncheckedIOException damaged(String name, UncheckedIOException failure) {
    return new UncheckedIOException(path(name) + ": " + failure.getMessage(), failure.getCause());
  }

  private static UncheckedIOException failure(String verb, String path, IOException cause) {
    return new UncheckedIOException(
        "Cannot " + verb + " " + path + ": " + cause.getMessage(), cause);
  }
}

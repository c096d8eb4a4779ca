module example {
  requires dev.synapt.core;
  requires jdk.incubator.vector;
}

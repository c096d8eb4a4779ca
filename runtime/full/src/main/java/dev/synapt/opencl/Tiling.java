package dev.synapt.opencl;

/** How kernels divide their work. Either tiling gives the right results on any device. */
public enum Tiling {
  /** Each work-item keeps a tile of wide vectors in registers, and shares nothing. */
  CPU,
  /** Work-groups of 64 share tiles in local memory, and each work-item keeps a block of sums. */
  GPU
}

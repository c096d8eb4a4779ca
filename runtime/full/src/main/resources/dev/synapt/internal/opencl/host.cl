// What the host needs of every device, whatever the network.

// Stands in for clEnqueueFillBuffer, which is reported to write wrong values on Apple silicon.
kernel void fill(global float *restrict array, long length, float value) {
  long i = get_global_id(0);
  if (i < length) array[i] = value;
}

// One sample of each thing that generated kernels rely on. SelfTest knows the answers.
// x: [CELLS + 4]; out: [4][CELLS]. The launch has CELLS work-items, in groups of at most 256.
kernel void known(global const float *restrict x, global float *restrict out) {
  local float slab[256];
  int i = get_global_id(0);
  int cells = get_global_size(0);
  int item = get_local_id(0);

  float4 v = vload4(0, x + i);
  float4 sums = v * v.wzyx + (v > 1.0f ? v : (float4)(0.0f));
  out[i] = sums.x + sums.y + sums.z + sums.w;

  out[cells + i] = exp(-x[i]) + log(1.0f + x[i]) / sqrt(x[i]);

  uint hash = (uint) (i / 7 * 31 + i % 7) * 0x9E3779B9u;
  out[2 * cells + i] = (float) ((hash ^ (hash >> 15)) >> 24);

  slab[item] = x[i];
  barrier(CLK_LOCAL_MEM_FENCE);
  out[3 * cells + i] = slab[get_local_size(0) - 1 - item];
}

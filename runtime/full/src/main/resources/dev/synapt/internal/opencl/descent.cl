// The optimisers, for one packed tensor. Each spends the gradient g and leaves it zero.
// clip[0] is the factor that clipping puts on every gradient.

#define TENSOR global float *restrict
#define EACH_CELL \
  int i = get_global_id(0); \
  if (i >= length) return; \
  float gradient = clip[0] * g[i] + decay * p[i]; \
  g[i] = 0.0f;

kernel void plain(TENSOR clip, TENSOR p, TENSOR g, int length, float decay, float rate) {
  EACH_CELL
  p[i] -= rate * gradient;
}

kernel void momentum(
    TENSOR clip, TENSOR p, TENSOR g, TENSOR v,
    int length, float decay, float rate, float mu, int nesterov) {
  EACH_CELL
  float velocity = mu * v[i] + gradient;
  v[i] = velocity;
  p[i] -= rate * (nesterov ? gradient + mu * velocity : velocity);
}

kernel void adam(
    TENSOR clip, TENSOR p, TENSOR g, TENSOR m, TENSOR v,
    int length, float decay, float rate, float kept,
    float beta1, float rest1, float beta2, float rest2, float correction, float epsilon) {
  EACH_CELL
  float mean = beta1 * m[i] + rest1 * gradient;
  float square = beta2 * v[i] + rest2 * gradient * gradient;
  m[i] = mean;
  v[i] = square;
  p[i] = kept * p[i] - rate * mean / (sqrt(square) * correction + epsilon);
}

// Each work-item adds its own cells to its own sum, so the order is fixed.
kernel void add_squares(TENSOR sums, TENSOR g, int length) {
  float sum = 0.0f;
  for (long i = get_global_id(0); i < length; i += get_global_size(0)) {
    sum += g[i] * g[i];
  }
  sums[get_global_id(0)] += sum;
}

kernel void choose_clip(TENSOR clip, TENSOR sums, int count, float largest) {
  if (get_global_id(0) > 0) return;
  float sum = 0.0f;
  for (int i = 0; i < count; i++) {
    sum += sums[i];
    sums[i] = 0.0f;
  }
  float factor = largest / (sqrt(sum) + 1e-6f);
  clip[0] = factor > 1.0f ? 1.0f : factor;
}

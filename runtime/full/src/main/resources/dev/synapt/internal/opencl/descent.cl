// The optimisers, for six packed tensors at a time. Each spends the gradient g and leaves it zero.
// clip[0] is the factor that clipping puts on every gradient.

#define ARRAY global float *

// A tensor with its gradient and moments, and the first of its work-groups.
#define TENSOR(k) \
  ARRAY p##k, ARRAY g##k, ARRAY m##k, ARRAY v##k, \
  int start##k, int length##k, float decay##k, float rate##k, float kept##k
#define TENSORS TENSOR(0), TENSOR(1), TENSOR(2), TENSOR(3), TENSOR(4), TENSOR(5)

// Something of the tensor that this work-group has a part of.
#define OWN(x) \
  (group < start1 ? x##0 : group < start2 ? x##1 : group < start3 ? x##2 : \
   group < start4 ? x##3 : group < start5 ? x##4 : x##5)

#define EACH_CELL \
  int group = get_group_id(0); \
  int i = (group - OWN(start)) * (int) get_local_size(0) + (int) get_local_id(0); \
  ARRAY p = OWN(p); \
  ARRAY g = OWN(g); \
  ARRAY m = OWN(m); \
  ARRAY v = OWN(v); \
  float decay = OWN(decay), rate = OWN(rate), kept = OWN(kept); \
  if (i >= OWN(length)) return; \
  float gradient = clip[0] * g[i] + decay * p[i]; \
  g[i] = 0.0f;

kernel void plain(global const float *restrict clip, TENSORS) {
  EACH_CELL
  p[i] -= rate * gradient;
}

kernel void momentum(global const float *restrict clip, TENSORS, float mu, int nesterov) {
  EACH_CELL
  float velocity = mu * m[i] + gradient;
  m[i] = velocity;
  p[i] -= rate * (nesterov ? gradient + mu * velocity : velocity);
}

kernel void adam(
    global const float *restrict clip, TENSORS,
    float beta1, float rest1, float beta2, float rest2, float correction, float epsilon) {
  EACH_CELL
  float mean = beta1 * m[i] + rest1 * gradient;
  float square = beta2 * v[i] + rest2 * gradient * gradient;
  m[i] = mean;
  v[i] = square;
  p[i] = kept * p[i] - rate * mean / (sqrt(square) * correction + epsilon);
}

// Each work-item adds its own cells to its own sum, so the order is fixed.
kernel void add_squares(ARRAY restrict sums, ARRAY restrict g, int length) {
  float sum = 0.0f;
  for (long i = get_global_id(0); i < length; i += get_global_size(0)) {
    sum += g[i] * g[i];
  }
  sums[get_global_id(0)] += sum;
}

kernel void choose_clip(ARRAY restrict clip, ARRAY restrict sums, int count, float largest) {
  if (get_global_id(0) > 0) return;
  float sum = 0.0f;
  for (int i = 0; i < count; i++) {
    sum += sums[i];
    sums[i] = 0.0f;
  }
  float factor = largest / (sqrt(sum) + 1e-6f);
  clip[0] = factor > 1.0f ? 1.0f : factor;
}

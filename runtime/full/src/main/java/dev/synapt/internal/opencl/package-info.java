/** Runs generated OpenCL kernels through JOCL. Internal: it may change in any release. */
@NullMarked
package dev.synapt.internal.opencl;

import org.jspecify.annotations.NullMarked;

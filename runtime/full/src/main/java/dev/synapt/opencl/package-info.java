/** Lists OpenCL devices, and moves models to them. */
@NullMarked
package dev.synapt.opencl;

import org.jspecify.annotations.NullMarked;

/** Fits a small net by nonlinear least squares, in place of a gradient method. */
@NullMarked
package dev.synapt.leastsquares;

import org.jspecify.annotations.NullMarked;

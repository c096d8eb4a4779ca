package dev.synapt.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A network's generated OpenCL resources. The generated subclass opens them, since on the module
 * path only their own module may.
 */
public abstract class DeviceSources {
  private final String name;
  private final long fingerprint;
  private @Nullable Object shared;

  /** The resources whose names start with {@code name}, for the network with that fingerprint. */
  protected DeviceSources(String name, long fingerprint) {
    this.name = name;
    this.fingerprint = fingerprint;
  }

  /** Opens a resource beside the generated class, or returns null. */
  protected abstract @Nullable InputStream open(String resource);

  /** The name of the resource with that ending. */
  public final String resource(String ending) {
    return name + "." + ending;
  }

  /** What the back end builds from these resources, once for all of the network's models. */
  public final synchronized <T> T shared(Class<T> type, Supplier<T> builder) {
    if (shared == null) {
      shared = builder.get();
    }
    return type.cast(shared);
  }

  /** A resource's text. */
  public final String read(String resource) {
    try (InputStream in = open(resource)) {
      if (in == null) {
        throw new IllegalStateException(
            "OpenCL is unavailable: the resource "
                + resource
                + " is not beside the class "
                + name
                + ". The processor writes it among the class files; package it with those.");
      }
      String text = new String(in.readAllBytes(), StandardCharsets.US_ASCII);
      if (!text.contains("\n// Fingerprint of the annotations: " + fingerprint + ".\n")) {
        throw new IllegalStateException(
            "OpenCL is unavailable: the resource "
                + resource
                + " was generated for another version of the network. Clean and compile again.");
      }
      return text;
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read " + resource + ".", e);
    }
  }
}

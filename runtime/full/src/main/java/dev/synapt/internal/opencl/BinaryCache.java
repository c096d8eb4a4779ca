package dev.synapt.internal.opencl;

import dev.synapt.internal.file.AtomicFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One built program's place on disk, named by device, driver, options and source. A file is the
 * binary's digest and then the binary, since drivers may crash on a damaged one. The cache only
 * saves time, so no failure of it is an error.
 */
final class BinaryCache {
  private static final String PROPERTY = "synapt.opencl.cache";
  private static final int DIGEST_BYTES = 32;

  private final @Nullable Path file;

  BinaryCache(Hardware hardware, String options, String source) {
    Path folder = folder(hardware);
    String key =
        String.join("\0", hardware.platform(), hardware.name(), hardware.driver(), options, source);
    String name = HexFormat.of().formatHex(digest(key.getBytes(StandardCharsets.UTF_8)));
    file = folder == null ? null : folder.resolve(name + ".bin");
  }

  /** The binary, if there is a whole one. */
  byte @Nullable [] read() {
    if (file == null) {
      return null;
    }
    try {
      byte[] all = Files.readAllBytes(file);
      if (all.length <= DIGEST_BYTES) {
        return null;
      }
      byte[] binary = Arrays.copyOfRange(all, DIGEST_BYTES, all.length);
      return Arrays.equals(digest(binary), Arrays.copyOf(all, DIGEST_BYTES)) ? binary : null;
    } catch (IOException absent) {
      return null;
    }
  }

  /** Asks for the binary and keeps it, unless the cache is off. */
  void write(Supplier<byte[]> built) {
    if (file == null) {
      return;
    }
    try {
      byte[] binary = built.get();
      AtomicFile.write(
          file,
          out -> {
            out.write(digest(binary));
            out.write(binary);
          });
    } catch (UncheckedIOException | IllegalStateException failure) {
      System.getLogger("dev.synapt")
          .log(System.Logger.Level.DEBUG, "A built OpenCL program was not cached.", failure);
    }
  }

  /** PoCL keeps such a cache itself, and compiles every kernel once more to give out a binary. */
  private static @Nullable Path folder(Hardware hardware) {
    String asked = System.getProperty(PROPERTY, "");
    if (asked.equals("off") || (asked.isEmpty() && hardware.isPocl())) {
      return null;
    }
    try {
      if (!asked.isEmpty()) {
        return Path.of(asked);
      }
      String shared = System.getenv().getOrDefault("XDG_CACHE_HOME", "");
      Path caches =
          shared.isEmpty()
              ? Path.of(System.getProperty("user.home", ""), ".cache")
              : Path.of(shared);
      return caches.isAbsolute() ? caches.resolve("synapt").resolve("opencl") : null;
    } catch (InvalidPathException unusable) {
      return null;
    }
  }

  private static byte[] digest(byte[] bytes) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(bytes);
    } catch (NoSuchAlgorithmException impossible) {
      throw new AssertionError("Every JVM has SHA-256.", impossible);
    }
  }
}

package dev.synapt.internal.file;

import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;

/** Replaces a file in one step: a crash or a full disk leaves the earlier one whole. */
public final class AtomicFile {
  private AtomicFile() {}

  /** What a file is to hold. */
  @FunctionalInterface
  public interface Content {
    /** Writes it, and leaves the stream open. */
    void writeTo(OutputStream out) throws IOException;
  }

  /** Writes a draft beside the file, forces it to disk and renames it. Missing folders are made. */
  public static void write(Path file, Content content) {
    try {
      if (Files.exists(file) && !Files.isRegularFile(file)) {
        // A pipe or a device cannot be replaced, and a folder fails here.
        try (OutputStream out = Files.newOutputStream(file)) {
          content.writeTo(out);
        }
      } else {
        replace(resolve(file), content);
      }
    } catch (IOException e) {
      throw FileErrors.writing(file.toString(), e);
    }
  }

  /**
   * Makes sure that the file can be written later, and deletes the drafts that killed processes
   * left of it. Nobody else may be writing it.
   */
  public static void prepare(Path file) {
    try {
      if (Files.isDirectory(file)) {
        throw new IOException("it is a folder");
      }
      Path target = resolve(file);
      Files.createFile(newDraft(target));
      Pattern draft = Pattern.compile(Pattern.quote(draftPrefix(target)) + "[0-9a-f]+\\.tmp");
      try (DirectoryStream<Path> siblings = Files.newDirectoryStream(folder(target))) {
        for (Path sibling : siblings) {
          if (draft.matcher(sibling.getFileName().toString()).matches()) {
            Files.deleteIfExists(sibling);
          }
        }
      }
    } catch (IOException e) {
      throw FileErrors.writing(file.toString(), e);
    }
  }

  private static void replace(Path target, Content content) throws IOException {
    Path draft = newDraft(target);
    try {
      try (OutputStream stream = open(Files.createFile(draft))) {
        PosixFileAttributeView view =
            Files.getFileAttributeView(draft, PosixFileAttributeView.class);
        if (view != null && Files.exists(target)) {
          view.setPermissions(Files.getPosixFilePermissions(target));
        }
        OutputStream out = new BufferedOutputStream(stream, 1 << 16);
        content.writeTo(out);
        out.flush();
        if (stream instanceof FileOutputStream onDisk) {
          onDisk.getFD().sync();
        }
      }
      Files.move(
          draft, target, StandardCopyOption.ATOMIC_MOVE, StandardCopyOption.REPLACE_EXISTING);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Not a channel, which an interrupt would close while the thread saves its last work. */
  private static OutputStream open(Path draft) throws IOException {
    return draft.getFileSystem().equals(FileSystems.getDefault())
        ? new FileOutputStream(draft.toFile())
        : Files.newOutputStream(draft);
  }

  /** The file behind any symbolic link, in a folder that exists. */
  private static Path resolve(Path file) throws IOException {
    Path target = Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
    if (!Files.isDirectory(folder(target))) {
      Files.createDirectories(folder(target));
    }
    return target;
  }

  private static Path folder(Path target) {
    return Objects.requireNonNull(target.getParent());
  }

  private static Path newDraft(Path target) {
    String unique = Integer.toHexString(ThreadLocalRandom.current().nextInt());
    return target.resolveSibling(draftPrefix(target) + unique + ".tmp");
  }

  private static String draftPrefix(Path target) {
    return "." + target.getFileName() + ".";
  }
}

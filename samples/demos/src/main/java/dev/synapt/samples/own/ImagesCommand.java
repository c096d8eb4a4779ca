package dev.synapt.samples.own;

import dev.synapt.Augmentation;
import dev.synapt.Dataset;
import dev.synapt.Model;
import dev.synapt.Trainer;
import dev.synapt.data.ImageFolder;
import dev.synapt.data.Preprocessing;
import dev.synapt.samples.shared.TrainingOptions;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Trains a convolutional net on a folder of images. */
@Command(
    name = "images",
    sortOptions = false,
    description = "Trains a net on your images, which lie in one subfolder for each class.")
public final class ImagesCommand implements Runnable {
  /** The name of the interface that this sample leaves in its folder. */
  public static final String NET = "ImagesNet";

  private static final int LONGEST_SIDE = 64;

  @Parameters(
      paramLabel = "FOLDER",
      description = "The classes' folders, or train/ and test/ (or val/) folders that hold them.")
  private Path folder = Path.of("");

  @Option(
      names = "--size",
      paramLabel = "PIXELS",
      description = "The longer side that images get (default: their own, up to 64).")
  private @Nullable Integer size;

  @Option(
      names = "--mirror",
      description = "Also trains on mirror images. Not for letters or digits.")
  private boolean mirror;

  @Option(
      names = "--epochs",
      paramLabel = "N",
      description = "Default: chosen for the number of images.")
  private @Nullable Integer epochs;

  @Mixin private TrainingOptions options = new TrainingOptions();

  @Override
  public void run() {
    if (size != null && (size < 1 || size > 1_024)) {
      throw new IllegalArgumentException("--size must be from 1 to 1024, but is " + size + ".");
    }
    Training training = read();
    Dataset train = training.train();
    Path out = options.out("images");
    try (Model net =
        CompiledNet.compile(out, NET, NetSource.forImages(NET, train)).create(options.seed())) {
      System.err.println("Net:    " + out.resolve(NET + ".java"));
      int batch = train.size() < 5_000 ? 32 : 64;
      int length =
          Math.max(
              Math.max(10, Math.min(30, 100_000 / train.size())), training.epochsFor(200, batch));
      Trainer trainer =
          training.trainer(options, net, out, batch, Objects.requireNonNullElse(epochs, length));
      training.run(trainer.augment(augmentations(train.inputShape())), net, out, folder);
      System.err.println(training.result(net));
    }
  }

  private Training read() {
    Optional<Path> trainFolder = part("train", "training", "Train", "Training");
    ImageFolder images = open(trainFolder.orElse(folder));
    if (images.classNames().size() < 2) {
      throw new IllegalArgumentException(
          folder
              + " has only the class "
              + images.classNames()
              + ". Give each class a subfolder of its own.");
    }
    int[] typical = images.typicalShape();
    int side = Math.max(typical[1], typical[2]);
    double scale = (double) Objects.requireNonNullElse(size, Math.min(side, LONGEST_SIDE)) / side;
    int height = (int) Math.max(1, Math.round(typical[1] * scale));
    int width = (int) Math.max(1, Math.round(typical[2] * scale));
    System.err.println(
        "Reading "
            + images.files().size()
            + " images of "
            + images.classNames().size()
            + " classes as "
            + width
            + "x"
            + height
            + (typical[0] == 1 ? " grey." : " RGB."));
    Dataset all = images.read(typical[0], height, width);

    Training raw =
        trainFolder
            .flatMap(
                found ->
                    part(
                        "val",
                        "valid",
                        "validation",
                        "test",
                        "testing",
                        "Validation",
                        "Test",
                        "Testing"))
            .map(test -> new Training(all, open(test).readLike(all)))
            .orElseGet(() -> Training.split(all, 30, options.seed()));
    Preprocessing normalise = Preprocessing.perChannel(raw.train());
    Dataset heldOut = raw.heldOut();
    return new Training(
        normalise.applyTo(raw.train()), heldOut == null ? null : normalise.applyTo(heldOut));
  }

  /** The first of these subfolders that has classes in it, which a class named "train" has not. */
  private Optional<Path> part(String... names) {
    return Stream.of(names).map(folder::resolve).filter(ImagesCommand::hasSubfolders).findFirst();
  }

  private static boolean hasSubfolders(Path path) {
    File[] found =
        path.toFile().listFiles(file -> file.isDirectory() && !file.getName().startsWith("."));
    return found != null && found.length > 0;
  }

  private static ImageFolder open(Path path) {
    return ImageFolder.open(path, System.err::println);
  }

  private Augmentation[] augmentations(int[] shape) {
    List<Augmentation> changes = new ArrayList<>();
    int shift = Math.min(shape[1], shape[2]) / 16;
    if (shift > 0) {
      changes.add(Augmentation.crop(shift));
    }
    if (mirror) {
      changes.add(Augmentation.mirror());
    }
    return changes.toArray(Augmentation[]::new);
  }
}

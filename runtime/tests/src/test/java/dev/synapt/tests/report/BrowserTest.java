package dev.synapt.tests.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.synapt.Dataset;
import dev.synapt.Model;
import dev.synapt.Trainer;
import dev.synapt.report.Report;
import dev.synapt.tests.support.Needs;
import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogType;

/** Opens a report in headless Chromium. */
class BrowserTest {
  private static final String CANVASES_WITH_A_PICTURE =
      """
      return [...document.querySelectorAll("canvas")].filter((canvas) => {
        const image = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return canvas.offsetWidth > 20 && new Set(new Uint32Array(image.data.buffer)).size > 4;
      }).length;
      """;

  @Test
  void drawsEveryFigureAndShowsNamesAsText(@TempDir Path folder) {
    ChromeDriver browser = start();
    try {
      Model net = Nets_ImagesImpl.create(1);
      Dataset data = Nets.images();
      Report report = Report.of(net, data, folder).title(Nets.AWKWARD).note("<i>", "</script>");
      Trainer.of(net).epochs(3).quiet().validation(data).listener(report).fit(data);

      for (int width : new int[] {1280, 375}) {
        browser.executeCdpCommand(
            "Emulation.setDeviceMetricsOverride",
            Map.of("width", width, "height", 800, "deviceScaleFactor", 1, "mobile", false));
        browser.get(folder.resolve("report.html").toUri().toString());
        check(browser);
      }
    } finally {
      browser.quit();
    }
  }

  private static void check(ChromeDriver browser) {
    assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
    assertThat(texts(browser, ".charts figcaption"))
        .containsExactly("Objective", "Top-1 error", "Top-5 error");
    // Three curves, sixteen images and four filters.
    assertThat(browser.executeScript(CANVASES_WITH_A_PICTURE)).isEqualTo(3L + 16 + 4);
    assertThat(texts(browser, "h1")).containsExactly(Nets.AWKWARD);
    assertThat(texts(browser, "svg text")).contains(Nets.AWKWARD, "größe", "all", "4×8×8");
    assertThat(texts(browser, "b, i")).isEmpty();
    assertThat(browser.executeScript("return performance.getEntriesByType('resource').length"))
        .isEqualTo(0L);
    assertThat(browser.executeScript("return document.documentElement.scrollWidth <= innerWidth"))
        .isEqualTo(true);
  }

  private static List<String> texts(ChromeDriver browser, String selector) {
    Object found =
        browser.executeScript(
            "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)",
            selector);
    return ((List<?>) found).stream().map(Object::toString).toList();
  }

  /** With both paths given, Selenium downloads nothing. */
  private static ChromeDriver start() {
    Optional<File> chromium = onPath("chromium").or(() -> onPath("chromium-browser"));
    Optional<File> driver = onPath("chromedriver");
    Needs.provided(chromium.isPresent() && driver.isPresent(), "chromium and chromedriver");
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(chromium.get())
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync");
    if ("root".equals(System.getProperty("user.name"))) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability(ChromeOptions.LOGGING_PREFS, Map.of(LogType.BROWSER, "WARNING"));
    return new ChromeDriver(
        new ChromeDriverService.Builder().usingDriverExecutable(driver.get()).build(), options);
  }

  private static Optional<File> onPath(String program) {
    return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
        .map(folder -> new File(folder, program))
        .filter(File::canExecute)
        .findFirst();
  }
}

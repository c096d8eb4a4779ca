package example;

import dev.synapt.Model;
import dev.synapt.annotation.FromOnnx;
import dev.synapt.data.Predictor;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

@SpringBootApplication
public class Service {
  @FromOnnx("net.onnx")
  public interface Net extends Model {}

  @Bean
  Net net() {
    return Service_NetImpl.pretrained();
  }

  @Bean
  CommandLineRunner answer(Net net) {
    return arguments ->
        System.out.println(net.backend() + " answers " + Predictor.of(net).predict(new float[2])[0]);
  }

  public static void main(String[] arguments) {
    SpringApplication.run(Service.class, arguments).close();
  }
}

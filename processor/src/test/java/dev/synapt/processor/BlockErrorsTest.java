package dev.synapt.processor;

import static dev.synapt.processor.Sources.errors;
import static dev.synapt.processor.Sources.net;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The text and line of each error in declaring and placing blocks. */
class BlockErrorsTest {
  /** Each row: the network's layers on line 2, its blocks on line 3, and the one error. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          B a(); | @Block interface B { $N B again(); } | 3 [BlockCycle] B.again: B contains itself, as B → B. Remove this method, and use @Repeat to place it again.
          B a(); | @Block interface B { C c(); } @Block interface C { B b(); } | 3 [BlockCycle] C.b: B contains itself, as B → C → B. Remove this method, and use @Repeat to place it again.
          @Repeat(3) List<B> a(); | @Block interface B { @Pointwise(units=5) Layer up(); } | 2 [RepeatMismatch] a: each B reads the one before, but it gets 4×6 (from input) and gives 5×6 (from a.0.up). Make it give what it gets, or place it once for each shape, without @Repeat.
          $N B a(); | @Block interface B { @Add({"input","norm"}) Layer sum(); } | 3 [HiddenLayer] a.sum: "norm" is outside the block B, and cannot be seen from here. Read "input", which is what the block gets, or join norm outside it.
          B a(); @Add({"a","norm"}) Layer sum(); | @Block interface B { $N } | 2 [HiddenLayer] sum: "norm" is inside the block B, and cannot be seen from here. Read "a", which is what the block gives.
          B a(); @From("a.norm") @LayerNorm Layer b(); | @Block interface B { $N } | 2 [HiddenLayer] b: "a.norm" is inside the block B, and cannot be seen from here. Read "a", which is what the block gives.
          @Repeat(3) List<B> a(); | @Block interface B { @Attention(heads=3) Layer mix(); } | 3 [BadHeads] a.0.mix: heads = 3 must divide its 4 channels (from input). Use heads = 1, 2 or 4.
          @Repeat(0) List<B> a(); | @Block interface B { $N } | 2 [NotPositive] a: value = 0, but it must be at least 1. Use @Repeat(1) or more.
          @Repeat(3) B a(); | @Block interface B { $N } | 2 [RepeatSignature] a: @Repeat gives a list of blocks. Declare it as: @Repeat(3) List<B> a();
          List<B> a(); | @Block interface B { $N } | 2 [RepeatSignature] a: a list of blocks needs their number. Declare it as: @Repeat(2) List<B> a();
          @Repeat(3) Layer a(); | // | 2 [RepeatSignature] a: @Repeat places an interface B that has @Block, but this returns dev.synapt.Layer. Declare it as: @Repeat(3) List<B> a();
          @Dense(units=2) B a(); | @Block interface B { $N } | 2 [BlockWithLayer] a: it places the block B, and so cannot be a layer. Remove @Dense.
          B a(); | @Block interface B {} | 2 [BadBlock] a: the block B has no layers. Declare one, such as: @LayerNorm Layer norm().
          B a(); | @Block interface B extends Model { $N } | 2 [BadBlock] a: the block B is only a part of a model. Remove "extends Model".
          B<String> a(); | @Block interface B<T> { $N } | 2 [BadBlock] a: the block B cannot have type parameters. Remove T.
          B a(); | @Block interface B { @LayerNorm Layer input(); } | 3 [ReservedName] B.input: this name belongs to the block's input. Rename the layer, for example to inputLayer.
          @Repeat(2000000000) List<B> a(); | @Block interface B { $N } | 1 [TooManyLayers] Net: it has 2,000,000,000 layers, and the limit is 1,000. Split it into several networks.
          """)
  void oneMistakeGivesOneError(String layers, String blocks, String error) {
    assertThat(errors(net("input = {4, 6}", spelt(layers), spelt(blocks)))).containsExactly(error);
  }

  @Test
  void anInterfaceOfLayersNeedsItsAnnotation() {
    assertThat(errors(net("input = {4, 6}", "B a();", spelt("interface B { $N }"))))
        .contains("2 [NotABlock] a: B declares layers but is not a block. Add @Block to it.");
  }

  @Test
  void aBlockThatChangesTheShapeMayStandOnce() {
    assertThat(
            errors(
                net(
                    "input = {4, 6}",
                    spelt("B a(); @Repeat(1) List<B> b();"),
                    "@Block interface B { @MaxPool(size=2) Layer half(); }")))
        .isEmpty();
  }

  private static String spelt(String members) {
    return members.replace("$N", "@LayerNorm Layer norm();").replace("List<", "java.util.List<");
  }
}

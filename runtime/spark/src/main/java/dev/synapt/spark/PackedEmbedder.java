package dev.synapt.spark;

import dev.synapt.text.Embedder;
import dev.synapt.text.Tokenizer;
import java.io.ByteArrayInputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/** A text model and its tokenizer, in the form in which they travel and are saved. */
final class PackedEmbedder implements Serializable {
  private static final long serialVersionUID = 1;
  private static final String TOKENIZER = "tokenizer.json";

  private final PackedNet net;
  private final byte[] tokenizer;
  private transient @Nullable Embedder shared;
  private transient @Nullable Shipment<PackedEmbedder> shipment;

  private PackedEmbedder(PackedNet net, byte[] tokenizer) {
    this.net = net;
    this.tokenizer = tokenizer;
  }

  /** A copy of an embedder's present weights and its tokenizer, without its settings. */
  static PackedEmbedder of(Embedder embedder) {
    return new PackedEmbedder(PackedNet.of(embedder.model()), embedder.tokenizer().toJson());
  }

  /** Reads what {@link #write} wrote. A damaged file fails here, and not on the executors. */
  static PackedEmbedder read(Folder folder) {
    PackedEmbedder packed = new PackedEmbedder(PackedNet.read(folder), folder.read(TOKENIZER));
    try {
      packed.shared();
    } catch (UncheckedIOException e) {
      throw folder.damaged(TOKENIZER, e);
    }
    return packed;
  }

  void write(Folder folder) {
    net.write(folder);
    folder.write(TOKENIZER, out -> out.write(tokenizer));
  }

  String className() {
    return net.className();
  }

  /** The embedder that all threads share, with the default settings. */
  synchronized Embedder shared() {
    if (shared == null) {
      shared = Embedder.of(net.shared(), Tokenizer.read(new ByteArrayInputStream(tokenizer)));
    }
    return shared;
  }

  /** Broadcasts the model and the tokenizer, unless this context has them already. */
  synchronized Broadcast<PackedEmbedder> broadcast(SparkContext to) {
    shipment = Shipment.reusing(shipment, to, new PackedEmbedder(net, tokenizer));
    return shipment.broadcast();
  }
}

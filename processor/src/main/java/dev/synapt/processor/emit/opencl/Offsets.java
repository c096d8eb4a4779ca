package dev.synapt.processor.emit.opencl;

import dev.synapt.processor.emit.text.Lines;
import dev.synapt.processor.ir.Affine;
import dev.synapt.processor.ir.Buffer;
import dev.synapt.processor.ir.Range;
import dev.synapt.processor.ir.Stmt;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Names the offsets that recur in some statements, after their array if they serve just one. */
final class Offsets {
  private final List<Range> point;
  private final Map<Affine, String> names = new HashMap<>();

  /** For statements that run at one point of these ranges. */
  Offsets(List<Range> point) {
    this.point = point;
  }

  /** Declares the offsets that are sums, and that serve several cells or stay put in a loop. */
  void declare(List<Stmt> body, Map<Buffer, String> arrays, Lines lines) {
    Map<Affine, List<Buffer>> users = new LinkedHashMap<>();
    Map<Affine, Boolean> walked = new HashMap<>();
    Stmt.rewrite(
        body,
        (buffer, index) -> {
          Affine offset = Indices.along(index, point);
          if (buffer != null && offset.terms().size() > 1) {
            users.computeIfAbsent(offset, key -> new ArrayList<>()).add(buffer);
            walked.merge(offset, index.terms().size() > offset.terms().size(), Boolean::logicalOr);
          }
          return index;
        });
    users.forEach(
        (offset, buffers) -> {
          if (buffers.size() > 1 || walked.getOrDefault(offset, false)) {
            boolean common = buffers.stream().distinct().count() > 1;
            String base = common ? "$at" : "$" + arrays.get(buffers.get(0)) + "At";
            String name = base;
            for (int i = 2; names.containsValue(name); i++) {
              name = base + i;
            }
            names.put(offset, name);
            lines.add("int " + name + " = " + offset + ";");
          }
        });
  }

  /** An index in terms of those names. */
  Affine shorten(Affine index) {
    String name = names.get(Indices.along(index, point));
    return name == null ? index : Affine.of(name).plus(Indices.apartFrom(index, point));
  }
}

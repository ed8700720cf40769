package org.calcitempc.internal.spill;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.calcitempc.internal.dataflow.RowLayout;
import org.calcitempc.internal.dataflow.Summary;
import org.calcitempc.internal.join.reduce.AtomScan;
import org.calcitempc.internal.page.RowWriter;
import org.calcitempc.internal.page.Scannable;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.runtime.JoinOptions;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Source;

/** Reads each source once, and keeps what its atoms need where it can be read again. */
final class Spool {
  private final JoinQuery query;
  private final List<Source> sources;
  private final JoinOptions options;
  private final Workspace space;
  private final KeyTransfer transfer;
  private final Map<Integer, StoredAtom> inputs = new TreeMap<>();

  /** One scan of a source, which one or more atoms share. */
  private record Target(AtomScan scan, Map<Integer, RowLayout> layouts, Summary summary) {}

  private record Packed(Batch rows, List<byte[]> pages) {}

  private Spool(JoinQuery query, List<Source> sources, JoinOptions options, Workspace space) {
    this.query = query;
    this.sources = sources;
    this.options = options;
    this.space = space;
    transfer = new KeyTransfer(query, space);
  }

  static StoredJoin read(
      JoinQuery query, List<Source> sources, JoinOptions options, Workspace space) {
    Spool spool = new Spool(query, sources, options, space);
    List<Integer> unread = new ArrayList<>(IntStream.range(0, sources.size()).boxed().toList());
    while (!unread.isEmpty()) {
      Integer next =
          Collections.min(
              unread,
              Comparator.<Integer, Boolean>comparing(source -> !spool.transfer.thins(source))
                  .thenComparingLong(source -> sources.get(source).mostRows()));
      unread.remove(next);
      spool.read(
          next, query.atoms().stream().filter(atom -> unread.contains(atom.source())).toList());
    }
    return new StoredJoin(
        query,
        sources.stream().map(Source::kinds).toList(),
        List.copyOf(spool.inputs.values()),
        List.of());
  }

  private void read(int source, List<Atom> unread) {
    List<Target> targets = targets(source);
    long rows = 0;
    try (BatchStream stream = sources.get(source).open()) {
      Batch first = stream.next();
      Batch second = first == null ? null : stream.next();
      Map<Target, RowWriter> writers = new LinkedHashMap<>();
      for (Target target : targets) {
        // A table in memory is read from there, unless its filters would then run in every pass.
        if (first != null && second == null && !transfer.thins(source)) {
          Scannable borrowed = new BorrowedRows(first, target.scan());
          space.scan(space.pieces(borrowed), (lane, batch) -> batch, target.summary()::add);
          keep(target, borrowed);
        } else {
          writers.put(
              target,
              new RowWriter(space.file(), target.layouts().values().iterator().next().kinds()));
        }
      }
      rows += first == null ? 0 : write(first, writers);
      for (Batch batch = second; batch != null; batch = stream.next()) {
        space.execution().cancellation().check();
        rows += write(batch, writers);
      }
      writers.forEach((target, writer) -> keep(target, writer.finish()));
    }
    // Where servers are asked for, semijoins would be communication that no load counts.
    for (int atom = 0; options.isOneServer() && atom < query.atoms().size(); atom++) {
      if (query.atoms().get(atom).source() == source) {
        transfer.send(query.atoms().get(atom), requireNonNull(inputs.get(atom)), rows, unread);
      }
    }
  }

  private List<Target> targets(int source) {
    Map<AtomScan, Map<Integer, RowLayout>> layouts = new LinkedHashMap<>();
    for (int index = 0; index < query.atoms().size(); index++) {
      Atom atom = query.atoms().get(index);
      if (atom.source() == source) {
        AtomScan scan = AtomScan.of(query, index).and(transfer.conditions(atom));
        layouts
            .computeIfAbsent(scan, unused -> new TreeMap<>())
            .put(index, RowLayout.of(scan, atom, sources.get(source).kinds()));
      }
    }
    List<Target> targets = new ArrayList<>();
    layouts.forEach(
        (scan, sharing) -> {
          long seed = options.seed() + Collections.min(sharing.keySet());
          targets.add(
              new Target(
                  scan,
                  sharing,
                  new Summary(List.copyOf(sharing.values()), space.sampleBytes(query), seed)));
        });
    return targets;
  }

  private void keep(Target target, Scannable rows) {
    target
        .layouts()
        .forEach(
            (atom, layout) -> inputs.put(atom, new StoredAtom(layout, rows, target.summary())));
  }

  /** Returns the rows that it was given. */
  private int write(Batch batch, Map<Target, RowWriter> writers) {
    writers.forEach(
        (target, writer) ->
            space.scan(
                space.pieces(new BorrowedRows(batch, target.scan())),
                (lane, passed) -> {
                  List<byte[]> pages = new ArrayList<>();
                  RowWriter.pack(space.file(), passed, Selection.all(passed.size()), pages::add);
                  return new Packed(passed, pages);
                },
                packed -> {
                  target.summary().add(packed.rows());
                  packed.pages().forEach(writer::write);
                }));
    return batch.size();
  }
}

package org.calcitempc.internal.spill;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.calcitempc.internal.dataflow.RowLayout;
import org.calcitempc.internal.dataflow.Summary;
import org.calcitempc.internal.join.reduce.AtomScan;
import org.calcitempc.internal.page.RowWriter;
import org.calcitempc.internal.page.Scannable;
import org.calcitempc.internal.query.Atom;
import org.calcitempc.internal.query.JoinQuery;
import org.calcitempc.internal.vector.Batch;
import org.calcitempc.internal.vector.BatchStream;
import org.calcitempc.internal.vector.Selection;
import org.calcitempc.internal.vector.Source;

/** Reads each source once, and keeps what its atoms need where it can be read again. */
final class Spool {
  private final Workspace space;
  private final Map<AtomScan, Summary> summaries = new LinkedHashMap<>();
  private final Map<AtomScan, List<RowLayout>> layouts = new LinkedHashMap<>();
  private final Map<AtomScan, Scannable> rows = new LinkedHashMap<>();

  private final Set<AtomScan> filtered = new HashSet<>();

  private Spool(Workspace space) {
    this.space = space;
  }

  static StoredJoin read(JoinQuery query, List<Source> sources, long seed, Workspace space) {
    Spool spool = new Spool(space);
    List<AtomScan> scans = new ArrayList<>();
    List<RowLayout> layouts = new ArrayList<>();
    for (Atom atom : query.atoms()) {
      AtomScan scan = AtomScan.of(query, scans.size());
      RowLayout layout = RowLayout.of(scan, atom, sources.get(atom.source()).kinds());
      scans.add(scan);
      if (!atom.filters().isEmpty()) {
        spool.filtered.add(scan);
      }
      layouts.add(layout);
      spool.layouts.computeIfAbsent(scan, unused -> new ArrayList<>()).add(layout);
    }
    long room = space.sampleBytes(query);
    spool.layouts.forEach(
        (scan, sharing) ->
            spool.summaries.put(scan, new Summary(sharing, room, seed + spool.summaries.size())));
    for (int source = 0; source < sources.size(); source++) {
      spool.read(source, sources.get(source));
    }
    List<StoredAtom> inputs = new ArrayList<>();
    for (AtomScan scan : scans) {
      Scannable kept = Objects.requireNonNull(spool.rows.get(scan));
      inputs.add(new StoredAtom(layouts.get(inputs.size()), kept, spool.summary(scan)));
    }
    return new StoredJoin(query, sources.stream().map(Source::kinds).toList(), inputs, List.of());
  }

  private Summary summary(AtomScan scan) {
    return Objects.requireNonNull(summaries.get(scan));
  }

  private void read(int index, Source source) {
    List<AtomScan> scans = layouts.keySet().stream().filter(s -> s.source() == index).toList();
    try (BatchStream stream = source.open()) {
      Batch first = stream.next();
      Batch second = first == null ? null : stream.next();
      Map<AtomScan, RowWriter> writers = new LinkedHashMap<>();
      for (AtomScan scan : scans) {
        // A table in memory is read from there, unless its filters would then run in every pass.
        if (first != null && second == null && !filtered.contains(scan)) {
          Scannable borrowed = new BorrowedRows(first, scan);
          space.scan(space.pieces(borrowed), (lane, batch) -> batch, summary(scan)::add);
          rows.put(scan, borrowed);
        } else {
          List<RowLayout> sharing = Objects.requireNonNull(layouts.get(scan));
          writers.put(scan, new RowWriter(space.file(), sharing.get(0).kinds()));
        }
      }
      if (first != null) {
        write(first, writers);
      }
      for (Batch batch = second; batch != null; batch = stream.next()) {
        space.execution().cancellation().check();
        write(batch, writers);
      }
      writers.forEach((scan, writer) -> rows.put(scan, writer.finish()));
    }
  }

  private record Packed(Batch rows, List<byte[]> pages) {}

  private void write(Batch batch, Map<AtomScan, RowWriter> writers) {
    writers.forEach(
        (scan, writer) ->
            space.scan(
                space.pieces(new BorrowedRows(batch, scan)),
                (lane, passed) -> {
                  List<byte[]> pages = new ArrayList<>();
                  RowWriter.pack(space.file(), passed, Selection.all(passed.size()), pages::add);
                  return new Packed(passed, pages);
                },
                packed -> {
                  summary(scan).add(packed.rows());
                  packed.pages().forEach(writer::write);
                }));
  }
}

package org.calcitempc.internal.rel;

import java.util.List;
import org.apache.calcite.plan.RelOptCost;
import org.apache.calcite.rel.metadata.BuiltInMetadata;
import org.apache.calcite.rel.metadata.ChainedRelMetadataProvider;
import org.apache.calcite.rel.metadata.DefaultRelMetadataProvider;
import org.apache.calcite.rel.metadata.MetadataDef;
import org.apache.calcite.rel.metadata.MetadataHandler;
import org.apache.calcite.rel.metadata.ReflectiveRelMetadataProvider;
import org.apache.calcite.rel.metadata.RelMetadataProvider;
import org.apache.calcite.rel.metadata.RelMetadataQuery;

/** Answers Calcite's questions about the cost of a multiway join. */
public final class RelMdMultiwayJoin implements MetadataHandler<BuiltInMetadata.NonCumulativeCost> {
  /** This handler, followed by Calcite's own. */
  public static final RelMetadataProvider PROVIDER =
      ChainedRelMetadataProvider.of(
          List.of(
              ReflectiveRelMetadataProvider.reflectiveSource(
                  new RelMdMultiwayJoin(), BuiltInMetadata.NonCumulativeCost.Handler.class),
              DefaultRelMetadataProvider.INSTANCE));

  private RelMdMultiwayJoin() {}

  @Override
  public MetadataDef<BuiltInMetadata.NonCumulativeCost> getDef() {
    return BuiltInMetadata.NonCumulativeCost.DEF;
  }

  public RelOptCost getNonCumulativeCost(MultiwayJoin join, RelMetadataQuery mq) {
    return JoinCost.of(join, join.getCluster().getPlanner(), mq);
  }
}

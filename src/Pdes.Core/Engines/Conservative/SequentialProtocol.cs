namespace Pdes.Engines.Conservative;

sealed class SequentialProtocol() : LpProtocol("sequential")
{
    protected override int MostRanks => 1;

    public override Opinion? Consider(Conditions conditions) =>
        conditions.Ranks == 1 ? new(conditions.EventNanoseconds, "there is one rank") : null;

    public override KernelEngine CreateEngine(RankKernel kernel) => new SequentialEngine(kernel);
}

namespace Pdes.Engines.Conservative;

sealed class SequentialProtocol() : LpProtocol("sequential")
{
    protected override int MostRanks => 1;

    public override KernelEngine CreateEngine(RankKernel kernel) => new SequentialEngine(kernel);
}

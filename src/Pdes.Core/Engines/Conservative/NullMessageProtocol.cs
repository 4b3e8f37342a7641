namespace Pdes.Engines.Conservative;

sealed class NullMessageProtocol() : LpProtocol("null-message")
{
    const int MostNeighbours = 8;

    public static string NullMessagesIn(Figures figures) =>
        $"null messages: {Numerals.Count(figures[Figure.NullMessages])}";

    public override Opinion? Consider(Trial trial)
    {
        bool pays = trial.HasLinksBetweenRanks
            && trial.EventsPerLookahead >= WindowProtocol.FewestEventsPerLookahead
            && trial.MostNeighbours <= MostNeighbours;
        return pays ? new(Pays: true, $"{WindowProtocol.DescribeLookahead(trial)}, and few neighbours") : null;
    }

    public override KernelEngine CreateEngine(RankKernel kernel) =>
        new NullMessageEngine(kernel, new LookaheadRules(kernel));

    public override string Overheads(Figures figures, Findings? findings) => NullMessagesIn(figures);
}

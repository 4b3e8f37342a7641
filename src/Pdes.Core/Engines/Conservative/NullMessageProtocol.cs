namespace Pdes.Engines.Conservative;

sealed class NullMessageProtocol() : LpProtocol("null-message")
{
    const int MostNeighbours = 8;

    public static string NullMessagesIn(Figures figures) =>
        $"null messages: {Numerals.Count(figures[Figure.NullMessages])}";

    public override Opinion? Consider(Conditions conditions)
    {
        if (conditions.Ranks == 1 || !conditions.HasLinksBetweenRanks) return null;
        if (conditions.Neighbours > MostNeighbours) return null;
        double keepingInStep = 2 * conditions.SendingTo(conditions.Neighbours);
        double time = WindowProtocol.Forecast(conditions, keepingInStep, 0.4 * Conditions.Stages(conditions.Ranks));
        return new(time, conditions.LookaheadInWords + (conditions.WouldPay(time) ? ", and few neighbours" : ""));
    }

    public override KernelEngine CreateEngine(RankKernel kernel) =>
        new NullMessageEngine(kernel, new LookaheadRules(kernel));

    public override string Overheads(Figures figures, Findings? findings) => NullMessagesIn(figures);
}

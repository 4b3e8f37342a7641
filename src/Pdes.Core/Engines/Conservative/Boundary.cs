namespace Pdes.Engines.Conservative;

/// <summary>Which of a rank's LPs have links that cross to other ranks.</summary>
static class Boundary
{
    public static bool[] Senders(RankKernel kernel, Predicate<int> isReceiver) =>
        Mark(kernel, link => (link.From, link.To), isReceiver);

    public static bool[] Receivers(RankKernel kernel) =>
        Mark(kernel, link => (link.To, link.From), rank => rank != kernel.Rank);

    static bool[] Mark(
        RankKernel kernel, Func<Link, (ProcessRange Own, ProcessRange Other)> ends, Predicate<int> counts)
    {
        bool[] marks = new bool[kernel.LocalCount];
        foreach (Link link in kernel.Border)
        {
            (ProcessRange own, ProcessRange other) = ends(link);
            if (!Array.Exists(kernel.Partition.RanksOf(other), counts)) continue;
            ProcessRange locals = kernel.Partition.LocalsOf(kernel.Rank, own);
            marks.AsSpan(locals.First, locals.Count).Fill(true);
        }

        return marks;
    }
}

namespace Pdes.Hosting.Studies.Size;

/// <summary>
/// Finds the greatest whole value that meets a goal, given that all smaller ones do. If none misses it, that is the
/// greatest that was tried.
/// </summary>
sealed class GreatestSearch(Goal goal, AttemptMaker run) : Search(goal, run)
{
    protected override Attempt? Find()
    {
        Attempt? greatest = Narrow(attempt => attempt.KeepsBound);
        if (greatest is not { IsUnsettled: true }) return greatest;
        return Narrow(attempt => attempt.HasSettled) is { Outcome: Outcome.Met } sure ? sure : greatest;
    }

    Attempt? Narrow(Func<Attempt, bool> isCarried)
    {
        var widths = new List<long>();
        while (true)
        {
            Attempt? below = Attempts.LastOrDefault(isCarried);
            Attempt? above = Attempts.FirstOrDefault(attempt => attempt.Value > below?.Value);
            if (below is null)
            {
                if (NextWithoutAnswer() is not { } next) return null;
                Try(next);
            }
            else if (above is null)
            {
                if (below.Value == Reach || Improves()) return below;
                Try(Math.Min(Reach, NextAbove([.. Attempts])));
            }
            else if (above.Value - below.Value > 1)
            {
                TryBetween(below, above, widths);
            }
            else if (above.IsHasty)
            {
                TryInFull(above.Value);
            }
            else
            {
                return below;
            }
        }
    }

    bool Improves() => Attempts is [.., var first, var second, var third]
        && Goal.IsWorse(first.Estimate, second.Estimate) && Goal.IsWorse(second.Estimate, third.Estimate);

    /// <summary>Downwards, to 1 or to the least value that the scenario takes.</summary>
    long? NextWithoutAnswer()
    {
        Attempt lowest = Attempts.First(attempt => attempt.Outcome != Outcome.Invalid);
        long floor = Attempts.LastOrDefault(attempt => attempt.Value < lowest.Value)?.Value ?? 0;
        if (lowest.Value - floor <= 1) return null;
        return floor == 0 ? Math.Max(1, NextBelow(lowest)) : (floor + lowest.Value) / 2;
    }
}

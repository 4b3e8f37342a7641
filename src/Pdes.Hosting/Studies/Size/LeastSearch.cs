namespace Pdes.Hosting.Studies.Size;

/// <summary>Finds the least whole value that meets a goal, given that all larger ones do.</summary>
sealed class LeastSearch(Goal goal, AttemptMaker run) : Search(goal, run)
{
    // Above an answer that is in doubt, such as that of an overloaded station, a sure one is sought this far away.
    static readonly int[] StepsToSureAnswer = [1, 4, 16, 64, 256, 1024, 4096];

    protected override Attempt? Find()
    {
        Attempt? least = Narrow(attempt => attempt.KeepsBound);
        if (least is not { IsUnsettled: true }) return least;
        bool settles = StepsToSureAnswer.Select(step => Try(least.Value + step))
            .TakeWhile(attempt => attempt.Outcome != Outcome.Invalid)
            .Any(attempt => attempt.HasSettled);
        return settles && Narrow(attempt => attempt.HasSettled) is { Outcome: Outcome.Met } sure ? sure : least;
    }

    Attempt? Narrow(Func<Attempt, bool> isEnough)
    {
        var widths = new List<long>();
        while (true)
        {
            Attempt? above = Attempts.FirstOrDefault(isEnough);
            Attempt? below = Attempts.LastOrDefault(attempt => attempt.Value < above?.Value);
            if (above is null)
            {
                if (NextWithoutAnswer() is not { } next) return null;
                Try(next);
            }
            else if (below is null)
            {
                if (above.Value == 0) return above;
                Try(NextBelow(above));
            }
            else if (above.Value - below.Value > 1)
            {
                TryBetween(below, above, widths);
            }
            else if (below.IsHasty)
            {
                TryInFull(below.Value);
            }
            else
            {
                return above;
            }
        }
    }

    /// <summary>Upwards while there is hope, and then the bottom, in case it is small values that do better.</summary>
    long? NextWithoutAnswer()
    {
        Attempt[] valid = [.. Attempts.Where(attempt => attempt.Outcome != Outcome.Invalid)];
        long highest = valid[^1].Value;
        long ceiling = Attempts.FirstOrDefault(attempt => attempt.Value > highest)?.Value ?? Reach + 1;
        bool worsens = valid is [.., var first, var second, var third]
            && Goal.IsWorse(second.Estimate, first.Estimate) && Goal.IsWorse(third.Estimate, second.Estimate);
        if (worsens || highest + 1 >= ceiling) return HasTried(1) ? null : 1;

        long next = NextAbove(valid);
        if (next < ceiling) return next;
        return ceiling > Reach ? Reach : (highest + ceiling) / 2;
    }
}

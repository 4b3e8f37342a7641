namespace Pdes.Engines.Conservative;

/// <summary>The reference for all other protocols: one rank runs every event in order.</summary>
sealed class SequentialEngine(RankKernel kernel) : ConservativeEngine(kernel, new LookaheadRules(kernel))
{
    const int EventsPerClockCheck = 2048;

    protected override void Advance(long goal, Slice slice)
    {
        int executed;
        do executed = Rules.Execute(TimeScale.Never, goal, EventsPerClockCheck);
        while (executed > 0 && slice.HasTimeLeft);
    }
}

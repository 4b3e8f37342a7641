using Pdes.Contract;
using Pdes.Kernel;

namespace Pdes.Engines.Conservative;

/// <summary>The reference for all other protocols: one rank runs every event in order.</summary>
sealed class SequentialEngine(RankKernel kernel, IRules rules, Figures figures) : ConservativeEngine(kernel, rules, figures)
{
    const int EventsPerClockCheck = 2048;

    protected override void Advance(long goal, Slice slice)
    {
        while (Rules.Execute(TimeScale.Never, goal, EventsPerClockCheck) > 0 && !slice.IsOver)
        {
        }
    }
}

using Pdes.Kernel;

namespace Pdes.Protocols;

/// <summary>The reference for all other protocols: one rank runs every event in order, and the rest have no LPs.</summary>
sealed class SequentialProtocol(RankKernel kernel) : ConservativeEngine(kernel)
{
    const int EventsPerClockCheck = 2048;

    protected override void Advance(long goal, Slice slice)
    {
        while (Kernel.Execute(goal, EventsPerClockCheck) > 0 && !slice.IsOver)
        {
        }
    }
}

using Pdes.Contract;
using Pdes.Running;

namespace Pdes.Testing;

/// <summary>Keeps what a run prints, and can ask it to stop.</summary>
sealed class Onlooker : IRunObserver
{
    public long StopsAt { get; init; } = long.MaxValue;

    public List<string> Lines { get; } = [];

    public RunPlan? Plan { get; private set; }

    /// <summary>May be set by another rank's onlooker, as a rank with no part in a run sees no progress.</summary>
    public bool WantsStop { get; set; }

    /// <summary>Who asks for the stop; this one by default.</summary>
    public Onlooker? Asker { get; init; }

    public void Planned(RunPlan plan) => Plan = plan;

    public void Progressed(RunProgress progress)
    {
        if (progress.Position >= StopsAt) (Asker ?? this).WantsStop = true;
    }

    public void Printed(string line) => Lines.Add(line);
}

using Pdes.Contract;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>Finds where a model that is not repeatable first goes astray, by running both protocols again with every outcome traced.</summary>
static class Divergence
{
    const int FirstShare = 1 << 15, Growth = 8, MostEntries = 500_000;

    /// <summary>Collective. On rank 0, the LP and time of the first digest or tally that differs; null if none was found.</summary>
    public static string? Find(Model model, RunOptions other, ITransport world, IRunObserver observer)
    {
        RunSettings scenario = model.Settings;
        string? found = null;
        bool goesOn = true;
        for (long end = Math.Max(1, scenario.End / FirstShare); goesOn; end = Math.Min(end, scenario.End / Growth + 1) * Growth)
        {
            model.Settings = scenario with { End = Math.Min(end, scenario.End), Warmup = 0, KeepsFingerprints = true };
            RunResult? reference = Simulation.Run(model, new(Protocol.Sequential), world, observer), suspect = Simulation.Run(model, new(other.Protocol, other.Partition), world, observer);
            if (reference is { Completed: true, Fingerprints: { } expected } && suspect is { Completed: true, Fingerprints: { } actual })
            {
                (long Time, int Process)[] differing = [.. expected.Keys.Concat(actual.Keys).Where(key => expected.GetValueOrDefault(key) != actual.GetValueOrDefault(key))];
                if (differing.Length > 0) found = $"{model.Describe().NameOf(differing.Min().Process)} at time {model.Time.Format(differing.Min().Time)}";
            }

            goesOn = world.RootSays(found is null && end < scenario.End && reference is { Completed: true, Fingerprints.Count: < MostEntries });
        }

        model.Settings = scenario;
        return found;
    }
}

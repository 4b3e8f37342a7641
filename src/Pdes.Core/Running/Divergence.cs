namespace Pdes.Running;

/// <summary>
/// Finds where a model that is not repeatable first goes astray. It runs both protocols again, ever further, and keeps
/// a fingerprint of what each LP records at each time.
/// </summary>
static class Divergence
{
    const int FirstShare = 1 << 15, Growth = 8, MostFingerprints = 500_000;

    /// <summary>Collective. On rank 0, the LP and time of the first difference; null if none was found.</summary>
    public static string? Find(Model model, RunOptions other, ITransport world, IRunObserver observer)
    {
        RunSettings scenario = model.Settings;
        long end = Math.Max(1, scenario.End / FirstShare);
        string? found;
        while (true)
        {
            model.Settings = scenario with { End = Math.Min(end, scenario.End), Warmup = 0, KeepsFingerprints = true };
            RunResult? reference = Simulation.Run(model, new(Protocols.Sequential), world, observer);
            RunResult? suspect = Simulation.Run(model, new(other.Protocol, other.Partition), world, observer);
            found = FirstDifference(model, reference, suspect);

            bool hasRoom = reference is { Completed: true, Fingerprints.Count: < MostFingerprints };
            if (!world.RootSays(found is null && end < scenario.End && hasRoom)) break;
            end = Math.Min(end, scenario.End / Growth + 1) * Growth;
        }

        model.Settings = scenario;
        return found;
    }

    static string? FirstDifference(Model model, RunResult? reference, RunResult? suspect)
    {
        if (reference is not { Completed: true, Fingerprints: { } expected }) return null;
        if (suspect is not { Completed: true, Fingerprints: { } actual }) return null;
        List<(long Time, int Process)> differing =
        [
            .. expected.Keys.Concat(actual.Keys)
                .Where(key => expected.GetValueOrDefault(key) != actual.GetValueOrDefault(key)),
        ];
        if (differing.Count == 0) return null;
        (long time, int process) = differing.Min();
        return $"{model.Describe().NameOf(process)} at time {model.Time.Format(time)}";
    }
}

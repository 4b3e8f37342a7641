using Pdes.Bursts;

namespace Pdes.Engines.Splitting;

/// <summary>Some tallies that one importance leads to.</summary>
/// <param name="Name">Empty if the model has just this one.</param>
/// <param name="NewPath">Starts a path from a seed. It records the tallies given, in that order.</param>
sealed record Aim(string Name, Tally[] Tallies, Func<long, Tally[], SamplePath> NewPath)
{
    /// <param name="metric">The one that the user has named, if any.</param>
    public static Aim[] Of(Model model, string? metric)
    {
        if (model is ISplittableQueue queue) return OfQueue(model, queue);
        if (model is not IRareEventModel { RareEvents: var events })
        {
            Tally[] all = [.. Enumerable.Range(1, model.Required.Tallies).Select(number => new Tally(number))];
            return [new("", all, (seed, tallies) => new ProcessPath(model, soughtEvent: 0, seed, tallies))];
        }

        Aim[] aims = [.. events.Select((rare, index) => OfEvent(model, rare, index))];
        Aim[] named = Array.FindAll(aims, aim => metric?.StartsWith($"{aim.Name}.", StringComparison.Ordinal) == true);
        return named.Length > 0 ? named : aims;
    }

    static Aim OfEvent(Model model, RareEvent rare, int index)
    {
        // The plain run that it is compared with has LPs, and an arrival is two of their events.
        const double CostOfPlainArrival = 60;
        IEnumerable<Tally> ofFeeds =
            rare.Queue?.Kinds.SelectMany(kind => new[] { kind.Rule.Lost, kind.LostUnits }).OfType<Tally>() ?? [];
        Tally[] lost = [.. ofFeeds.Prepend(rare.Tally).Distinct()];
        if (rare.Queue is not { NeedsNoProcesses: true } queue)
            return new(rare.Name, lost, (seed, tallies) => new ProcessPath(model, index, seed, tallies));
        var importance = new QueueImportance([queue.Tilt]);
        return new(rare.Name, lost, (seed, tallies) =>
            new QueuePath(queue.Kinds, queue.Service, queue.NewRoom(), importance, seed, tallies)
            {
                CountsFrom = CountsFrom(model),
                CostOfPlainArrival = CostOfPlainArrival,
            });
    }

    static long CountsFrom(Model model) => model.IsRepeated ? model.Warmup : 0;

    /// <summary>One for each limit on the wait, as the way up changes where some sources are shut out.</summary>
    static Aim[] OfQueue(Model model, ISplittableQueue queue)
    {
        SourceKind[] kinds = SourceKind.Of(queue);
        long[] limits = [.. kinds.Select(kind => kind.Rule.MostWait).Distinct().Order()];
        var tilts = new Tilt[limits.Length];
        var aims = new Aim[limits.Length];
        for (int index = 0; index < limits.Length; index++)
        {
            long limit = limits[index];
            tilts[index] = Tilt.Between(index == 0 ? 0 : limits[index - 1], limit, kinds, queue.ServiceTicks);
            var importance = new QueueImportance(tilts[..(index + 1)]);
            Tally[] lost = [.. kinds.Select(kind => kind.Rule).Where(rule => rule.MostWait == limit)
                .Select(rule => rule.Lost).Distinct()];
            string name = limits.Length == 1 ? "" : $"the limit of {limit / queue.ServiceTicks + 1}";
            aims[index] = new(name, lost, (seed, tallies) =>
                new QueuePath(kinds, queue.ServiceTicks, packets: null, importance, seed, tallies)
                {
                    CountsFrom = CountsFrom(model),
                });
        }

        return aims;
    }
}

using Pdes.TimeParallel;

namespace Pdes.Models.Queueing;

/// <summary>
/// The jobs present as a run, or a segment of one, begins.
/// A closed class's jobs have the same lengths in every segment.
/// </summary>
sealed class InitialJobs
{
    readonly NetworkModel model;
    readonly int[] firstAtPlace, jobsOfClass;

    // For a segment: which job takes each position, by class.
    readonly int[]?[] shuffled;

    public InitialJobs(NetworkModel model)
    {
        this.model = model;
        jobsOfClass = new int[model.Network.Classes.Length];
        firstAtPlace = new int[model.Stations.Length * jobsOfClass.Length];
        foreach (Station station in model.Stations)
        {
            for (int jobClass = 0; jobClass < jobsOfClass.Length; jobClass++)
            {
                firstAtPlace[NetworkChain.PlaceOf(station, jobClass)] = jobsOfClass[jobClass];
                jobsOfClass[jobClass] += Count(station, jobClass) * station.Copies;
            }
        }

        shuffled = new int[jobsOfClass.Length][];
        if (model.StartState is null) return;
        var random = new RandomStream(model.Seed, uint.MaxValue - 1);
        for (int jobClass = 0; jobClass < jobsOfClass.Length; jobClass++)
            shuffled[jobClass] = RandomOrder(jobsOfClass[jobClass], ref random);
    }

    public IEnumerable<Job> At(Station station, int copy)
    {
        for (int jobClass = 0; jobClass < jobsOfClass.Length; jobClass++)
        {
            int count = Count(station, jobClass);
            int first = firstAtPlace[NetworkChain.PlaceOf(station, jobClass)] + copy * count;
            Duration? law = model.Network.Classes[jobClass].Length;
            bool drawsAfresh = count > 0 && law is not null && model.StartState is not null && IsOpen(jobClass);
            var lengths = new RandomStream(drawsAfresh ? model.Seed : model.ScenarioSeed, (uint)jobClass);
            for (int position = first; position < first + count; position++)
            {
                int number = shuffled[jobClass]?[position] ?? position;
                long length = law is null ? 0 : new RandomSequence(law, lengths)[number];
                yield return new(length, (uint)number, (ushort)jobClass, Signal.Enters);
            }
        }
    }

    static int[] RandomOrder(int count, ref RandomStream random)
    {
        int[] order = new int[count];
        for (int job = 0; job < count; job++)
        {
            int other = random.Next(job + 1);
            order[job] = order[other];
            order[other] = job;
        }

        return order;
    }

    bool IsOpen(int jobClass) => model.Stations.Any(station => station.Flows[jobClass].Arrivals is not null);

    int Count(Station station, int jobClass) =>
        model.StartState?[NetworkChain.PlaceOf(station, jobClass)] ?? station.Flows[jobClass].Jobs;
}

using Pdes.TimeParallel;

namespace Pdes.Models.Queueing;

/// <summary>The jobs present as a run, or a segment of one, begins. A closed class's jobs have the same lengths in every segment.</summary>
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

        var random = new RandomStream(model.Seed, uint.MaxValue - 1);
        shuffled = new int[jobsOfClass.Length][];
        for (int jobClass = 0; jobClass < jobsOfClass.Length && model.StartState is not null; jobClass++)
        {
            int[] order = shuffled[jobClass] = new int[jobsOfClass[jobClass]];
            for (int job = 0; job < order.Length; job++)
            {
                int other = random.Next(job + 1);
                (order[job], order[other]) = (order[other], job);
            }
        }
    }

    public IEnumerable<Job> At(Station station, int copy)
    {
        for (int jobClass = 0; jobClass < jobsOfClass.Length; jobClass++)
        {
            int count = Count(station, jobClass), first = firstAtPlace[NetworkChain.PlaceOf(station, jobClass)] + copy * count;
            Duration? law = model.Network.Classes[jobClass].Length;
            bool isOpen = count > 0 && law is not null && model.StartState is not null && model.Stations.Any(other => other.Flows[jobClass].Arrivals is not null);
            var lengths = new RandomStream(isOpen ? model.Seed : model.ScenarioSeed, (uint)jobClass);
            for (int position = first; position < first + count; position++)
            {
                int number = shuffled[jobClass]?[position] ?? position;
                yield return new(law is null ? 0 : new RandomSequence(law, lengths)[number], (uint)number, (ushort)jobClass, Signal.Enters);
            }
        }
    }

    int Count(Station station, int jobClass) => model.StartState?[NetworkChain.PlaceOf(station, jobClass)] ?? station.Flows[jobClass].Jobs;
}

using System.Diagnostics;
using Pdes.Kernel;
using Pdes.Partitioning;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>What a model's first events show, with each rank cut off from the others. The rates and counts are summed over the ranks.</summary>
/// <param name="Events">Relative to <paramref name="Busiest"/>: both are rates of events in model time.</param>
/// <param name="EventNanoseconds">The wall time of an event on the slowest rank.</param>
readonly record struct Trial(double Events, double Busiest, double PerLookahead, long Pending, long MostNeighbours, long EventNanoseconds)
{
    const int Slices = 24, EventsPerSlice = 250;
    const double Resolution = 1e12;

    /// <summary>Collective.</summary>
    public static Trial Run(Model model, Blueprint blueprint, Partition partition, RankLinks links, ITransport transport)
    {
        using RankKernel kernel = blueprint.CreateKernel(model, partition, new Channels(transport, links));
        kernel.IsCutOff = true;
        kernel.Start();
        long pending = kernel.PendingCount;

        // The first third is left out of the rate, as a model may start in a rush or slowly.
        double nanoseconds = RunSlices(kernel, Slices / 3);
        long from = kernel.NextTime == TimeScale.Never ? 0 : kernel.Current.Time, before = from == 0 ? 0 : kernel.Executed;
        nanoseconds = Math.Min(nanoseconds, RunSlices(kernel, Slices * 2 / 3));
        double rate = (double)(kernel.Executed - before) / Math.Max(1, kernel.Current.Time - from);
        long scaledRate = (long)(Math.Min(rate, 1e3) * Resolution);

        Span<long> sums = [scaledRate, (long)Math.Min(rate * links.LeastLookahead, 1e9), Math.Max(pending, kernel.PendingCount)];
        Span<long> negated = [-scaledRate, -kernel.Channels.Receivers.Length, kernel.Executed == 0 ? 0 : -(long)nanoseconds];
        transport.Reduce(Reduction.Sum, sums);
        transport.Reduce(Reduction.Min, negated);
        return new(sums[0], -negated[0], sums[1], sums[2], -negated[1], -negated[2]);
    }

    /// <summary>Returns the time of an event in the quickest slice, as the others may have met the compiler or lost the core.</summary>
    static double RunSlices(RankKernel kernel, int slices)
    {
        double least = double.PositiveInfinity;
        for (int slice = 0; slice < slices; slice++)
        {
            long began = Stopwatch.GetTimestamp();
            int events = kernel.Execute(kernel.End, EventsPerSlice);
            if (events > 0) least = Math.Min(least, Stopwatch.GetElapsedTime(began).TotalNanoseconds / events);
        }

        return least;
    }
}

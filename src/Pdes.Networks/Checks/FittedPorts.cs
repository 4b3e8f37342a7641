namespace Pdes.Networks.Checks;

/// <summary>Finds the port at which each fitted trace is held against its replay.</summary>
static class FittedPorts
{
    /// <summary>The busiest on its way, of those that may lose packets if any may.</summary>
    public static IEnumerable<(FittedSource Source, FitQueue Port)> Of(Network network)
    {
        PacketStream[] fitted = [.. network.Workload.Streams.Where(stream => stream.Group.Fit is not null)];
        if (fitted is []) yield break;
        var offered = new OfferedLoad(network);
        double[] rates = offered.In(epoch: 0);
        Port[] ports = network.Topology.Ports;
        foreach (PacketStream stream in fitted.DistinctBy(stream => stream.Group))
        {
            int[] path = [.. offered.PathOf(stream).Select(step => step.Port)];
            if (path is []) continue;
            int port = path.MaxBy(one => (ports[one].Rules.MayDrop, rates[one] / ports[one].Rules.Rate));
            PortRules rules = ports[port].Rules;
            double ticksPerByte = network.TicksPerByteOf(port);
            bool isAlone = rates[port] <= offered.RateOf(stream) * (1 + 1e-9);
            long? capacity = rules.MostBytes < PortRules.Unlimited ? rules.MostBytes : null;
            yield return (
                stream.Group.Fit!, new(capacity, Demand) { Load = isAlone ? null : rates[port] / rules.Rate });

            (long, long) Demand(int size, long _, int __, ref RandomStream random)
            {
                long bytes = Math.Max(1, stream.Group.Size is { } drawn ? random.Draw(drawn) : size);
                return (bytes, (long)(bytes * ticksPerByte + 0.5));
            }
        }
    }
}

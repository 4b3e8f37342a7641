namespace Pdes.Networks.Checks;

/// <summary>Holds the ports against the traffic.</summary>
static class PortChecks
{
    const long MixedStep = 100;

    public static void Check(ScenarioKeys keys, Topology topology, Workload workload)
    {
        if (topology.AllRules is []) return;
        AskForFineTick(keys, topology, workload);
        int lastPriority = workload.Groups.Select(group => group.Priority).DefaultIfEmpty().Max();
        long step = StepOfBuffers(workload);
        foreach (PortRules rules in topology.AllRules)
        {
            RefuseSmallBuffer(rules, workload.LargestPacket);
            rules.Buffer.SizeInSteps?.Invoke(step);
            rules.SharedBuffer.SizeInSteps?.Invoke(step);
            if (rules is { Scheduler.Name: PortRules.Drr, Shares: { } shares }
                && shares.ByPriority.Length <= lastPriority)
                shares.Refuse($"must have a weight for each priority from 0 to {lastPriority}");
        }

        RefuseUnlikeSharing(topology);
        WarnOfIdleKeys(keys, topology.AllRules, workload);
        WarnOfCountsOfPackets(keys, topology.AllRules, workload.LargestPacket);
    }

    /// <summary>
    /// Packets of one size make any other buffer the same as a smaller one. Otherwise no search is that exact.
    /// </summary>
    static long StepOfBuffers(Workload workload) => workload.LeastPacket == workload.LargestPacket
        ? workload.LargestPacket
        : Math.Min(MixedStep, workload.LargestPacket);

    static void AskForFineTick(ScenarioKeys keys, Topology topology, Workload workload)
    {
        double bytes = workload.Sizes(group => (long)(group.Size?.Distribution.Mean ?? 64), workload.Tcp.Header).Min();
        double seconds = 8 * bytes / topology.AllRules.Max(rules => rules.Rate);
        if (double.IsFinite(seconds)) keys.ResolveTime("rate", seconds);
    }

    static void RefuseSmallBuffer(PortRules rules, int packet)
    {
        const string Remedy = "so that could never be sent. Buffers are in bytes, and not in packets";
        if (rules.Buffer.Bytes < packet)
            rules.Buffer.Refuse($"is {rules.Buffer.Bytes:N0} bytes, less than a packet of {packet:N0}, {Remedy}");
        if (rules.SharesBuffer && Math.Min(1, rules.Alpha) * rules.SharedBuffer.Bytes < packet)
            rules.SharedBuffer.Refuse($"leaves a port less than a packet of {packet:N0} bytes, {Remedy}");
    }

    static void RefuseUnlikeSharing(Topology topology)
    {
        if (!Array.Exists(topology.AllRules, rules => rules.SharesBuffer)) return;
        foreach (IGrouping<int, Limit> sharing in topology.Ports.Where(port => port.Rules.SharesBuffer)
            .GroupBy(port => port.Node, port => port.Rules.SharedBuffer))
        {
            if (sharing.DistinctBy(limit => limit.Bytes).ToArray() is not [var one, var other, ..]) continue;
            other.Refuse($"is {other.Bytes:N0} bytes, but another port of {topology.Nodes.Names[sharing.Key]} has "
                + $"{one.Bytes:N0}. The ports of a node share one memory");
        }
    }

    static void WarnOfCountsOfPackets(ScenarioKeys keys, PortRules[] ports, int packet)
    {
        const string Reason = "is less than one packet. It is in bytes, and not in packets.";
        if (Array.Exists(ports, rules => rules.Ecn > 0 && rules.Ecn < packet)) keys.Warn($"'ecn' {Reason}");
        if (Array.Exists(ports, rules => rules.Aqm is RedRules red && red.MinFor(packet) < packet))
            keys.Warn($"RED's 'min' {Reason}");
    }

    static void WarnOfIdleKeys(ScenarioKeys keys, PortRules[] ports, Workload workload)
    {
        bool hasPriorities = workload.Groups.DistinctBy(group => group.Priority).Skip(1).Any();
        if (hasPriorities && Array.TrueForAll(ports, rules => rules.Scheduler.Name == PortRules.Fifo))
            keys.Warn("The traffic has priorities, but every port is FIFO. Set scheduler = \"priority\" or \"drr\".");
        bool hasDrr = Array.Exists(ports, rules => rules.Scheduler.Name == PortRules.Drr);
        if (!hasDrr && Array.Exists(ports, rules => rules.Shares is not null))
            keys.Warn("'weights' has no effect without scheduler = \"drr\".");
        if (keys.Has("alpha") && !Array.Exists(ports, rules => rules.SharesBuffer))
            keys.Warn("'alpha' has no effect without 'shared_buffer'.");

        bool canMark = Array.Exists(
            ports, rules => rules.Ecn < rules.MostBytes || rules.Aqm is not null || !rules.Scheduler.IsBuiltIn);
        if (!canMark && Array.Exists(workload.FlowGroups, group => group.Transport.Name == "dctcp"))
            keys.Warn("No port marks packets, so dctcp behaves as newreno does. Set 'ecn' to less than the buffer.");
    }
}

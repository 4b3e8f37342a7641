using Pdes.Engines.LpChannels;
using Pdes.Engines.Segments;
using Pdes.Engines.TimeWarp;

namespace Pdes.Contract;

/// <summary>What a protocol has learnt about a run beyond its counts. Each is complete on rank 0, and null under other protocols.</summary>
sealed record Findings(Recurrence? Recurrence = null, LpChannelTraffic? Lines = null, TimeHorizon? Horizon = null);

using Pdes.Engines.Segments;
using Pdes.Engines.Splitting;

namespace Pdes.Hosting.Studies;

/// <summary>Turns on paired streams for a study that sets designs against each other.</summary>
static class Pairing
{
    /// <summary>
    /// The assignment for that, or none if the scenario has made its own choice. Queues with paired streams can be
    /// neither split nor cut at recurrent states, so under those protocols the designs share only their seed.
    /// </summary>
    public static string[] For(Scenario scenario, Protocol? protocol) =>
        scenario.Study is { CanPair: true, PairsStreams: null }
        && protocol is not (SplittingProtocol or RecurrentStateProtocol)
            ? [$"{StudyKeys.Streams}={StudyKeys.Paired}"]
            : [];
}

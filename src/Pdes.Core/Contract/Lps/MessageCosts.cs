namespace Pdes.Contract;

/// <summary>
/// What it costs to keep ranks in touch, in nanoseconds of both ends together. They were measured on the machine of the
/// manual's shares, and between hosts over TCP. They need only be roughly right, as a run measures itself.
/// </summary>
static class MessageCosts
{
    public const double WithinHost = 600, BetweenHosts = 13_000;

    /// <summary>For each event in a message.</summary>
    public const double EventWithinHost = 25, EventBetweenHosts = 170;
}

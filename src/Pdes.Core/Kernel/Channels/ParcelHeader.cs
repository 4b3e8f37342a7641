namespace Pdes.Kernel;

/// <summary>What stands in front of the events in a message between ranks.</summary>
/// <param name="Promise">No later parcel on this channel holds an event before this time.</param>
/// <param name="End">The sender's <see cref="RankKernel.End"/>, as of its last promise or drain.</param>
/// <param name="Drains">How many the sender had begun.</param>
/// <param name="IsMarker">Whether it was sent because the sender begins a drain.</param>
readonly record struct ParcelHeader(long Promise, long End, int Drains, bool IsMarker)
{
    public const int Bytes = 32;
}

namespace Pdes.Bursts;

/// <summary>
/// The packets in a buffer that counts each whole until it has left. Those that have left are struck off only when
/// their room is needed, as that is far cheaper for many at once.
/// </summary>
/// <param name="freesUnits">Then only the backlog counts.</param>
sealed class PacketRoom(double ticksPerUnit, long capacity, bool freesUnits)
{
    (long LeavesAt, long Size)[] packets = new (long, long)[64];
    int first, end;
    long held;

    public PacketRoom Empty() => new(ticksPerUnit, capacity, freesUnits);

    /// <summary>False if the packet does not fit.</summary>
    /// <param name="freeAt">When the server will have done all that it has accepted.</param>
    [MethodImpl(AggressiveInlining)]
    public bool TryAdd(long size, long now, ref long freeAt)
    {
        if (freesUnits) return TryAddUnits(size, now, ref freeAt);
        if (held + size > capacity || end == packets.Length)
        {
            MakeRoom(now);
            if (held + size > capacity) return false;
        }

        freeAt = Math.Max(freeAt, now) + double.ConvertToIntegerNative<long>(size * ticksPerUnit + 0.5);
        packets[end] = (freeAt, size);
        end++;
        held += size;
        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    public void CopyTo(PacketRoom other)
    {
        if (other.packets.Length < packets.Length) other.packets = new (long, long)[packets.Length];
        packets.AsSpan(first..end).CopyTo(other.packets);
        other.end = end - first;
        other.first = 0;
        other.held = held;
    }

    [MethodImpl(AggressiveInlining)]
    bool TryAddUnits(long size, long now, ref long freeAt)
    {
        long leavesAt = Math.Max(freeAt, now) + double.ConvertToIntegerNative<long>(size * ticksPerUnit + 0.5);
        if (leavesAt - now > capacity * ticksPerUnit) return false;
        freeAt = leavesAt;
        return true;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void MakeRoom(long now)
    {
        for (; first < end && packets[first].LeavesAt <= now; first++) held -= packets[first].Size;
        if (end < packets.Length) return;
        if (first < packets.Length / 2) Array.Resize(ref packets, 2 * packets.Length);
        else CopyTo(this);
    }
}

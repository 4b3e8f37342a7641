using System.IO.MemoryMappedFiles;
using System.Numerics;

namespace Pdes.Transport.Mpi;

/// <summary>
/// The memory through which the ranks of one host pass events and the reductions of an engine. MPI would use such
/// memory too, but its calls cost several times as much. It lasts as long as the process.
/// </summary>
sealed unsafe class SharedMemory
{
    /// <summary>Set to "off", it leaves all messages to MPI.</summary>
    public const string Variable = "PDES_SHARED_MEMORY";

    const string Folder = "/dev/shm";

    // A ring goes round all its room, and pushes that much out of the cache.
    const int RingBytesPerSender = 16 << 10, FewestRingBytes = 64 << 10, MostRingBytes = 256 << 10;

    const int RingsPerRank = 2;

    // It keeps the mapping alive.
    readonly MemoryMappedViewAccessor view;

    SharedMemory(MemoryMappedViewAccessor view, ITransport world)
    {
        this.view = view;
        Events = PostOf(world, ringOfRank: 0);
        Team = PostOf(world, ringOfRank: 1);
    }

    static bool IsTurnedOff =>
        Environment.GetEnvironmentVariable(Variable)?.ToLowerInvariant() is "off" or "0" or "false" or "no";

    SharedPost Events { get; }

    SharedPost Team { get; }

    /// <summary>
    /// Collective. Null on all ranks if none share a host, or if any cannot have it, as in a container whose shared
    /// memory is full.
    /// </summary>
    public static SharedMemory? Open(ITransport world)
    {
        HostMap hosts = world.Hosts;
        if (hosts.Count == world.Size) return null;
        ReadOnlySpan<int> members = hosts.RanksOn(hosts.HostOf(world.Rank));
        bool isFirst = members[0] == world.Rank;
        string path = $"{Folder}/pdes-{world.FromRoot(Random.Shared.NextInt64()):x}-{members[0]}";
        long bytes = (long)members.Length * RingsPerRank * (SharedRing.ControlBytes + RingBytes(members.Length));

        MemoryMappedViewAccessor? view = isFirst ? TryMap(path, bytes, FileMode.CreateNew) : null;
        world.Barrier();
        if (!isFirst) view = TryMap(path, bytes, FileMode.Open);
        bool allHaveIt = world.Least<OnAllRanks>(view is not null);

        // With no name left, the system frees it however the ranks end.
        if (isFirst && File.Exists(path)) File.Delete(path);
        if (allHaveIt) return new(view!, world);
        view?.Dispose();
        return null;
    }

    /// <summary>Null for a tag whose messages are left to MPI.</summary>
    public SharedPost? PostFor(Tag tag) => tag switch
    {
        Tag.Events => Events,
        Tag.Team => Team,
        _ => null,
    };

    /// <inheritdoc cref="SharedPost.SendBacklog"/>
    public void SendBacklog()
    {
        Events.SendBacklog();
        Team.SendBacklog();
    }

    static int RingBytes(int ranks) => (int)BitOperations.RoundUpToPowerOf2(
        (uint)Math.Clamp(ranks * RingBytesPerSender, FewestRingBytes, MostRingBytes));

    static MemoryMappedViewAccessor? TryMap(string path, long bytes, FileMode mode)
    {
        if (!OperatingSystem.IsLinux() || IsTurnedOff) return null;
        var options = new FileStreamOptions { Mode = mode, Access = FileAccess.ReadWrite, Share = FileShare.ReadWrite };
        if (mode == FileMode.CreateNew)
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

            // A page that could not be had later would kill the process.
            options.PreallocationSize = bytes;
        }

        try
        {
            using var stream = new FileStream(path, options);
            using var file = MemoryMappedFile.CreateFromFile(
                stream, mapName: null, bytes, MemoryMappedFileAccess.ReadWrite, HandleInheritability.None, true);
            return file.CreateViewAccessor();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    SharedPost PostOf(ITransport world, int ringOfRank)
    {
        ReadOnlySpan<int> members = world.Hosts.RanksOn(world.Hosts.HostOf(world.Rank));
        int capacity = RingBytes(members.Length);
        byte* start = (byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle() + view.PointerOffset;
        var inboxes = new SharedRing?[world.Size];
        for (int place = 0; place < members.Length; place++)
        {
            long ring = (long)place * RingsPerRank + ringOfRank;
            inboxes[members[place]] = new(start + ring * (SharedRing.ControlBytes + capacity), capacity);
        }

        return new(world.Rank, inboxes);
    }
}

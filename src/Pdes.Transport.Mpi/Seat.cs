using System.Net;
using MessagePack;

namespace Pdes.Transport.Mpi;

/// <summary>Where one rank may run.</summary>
/// <param name="Affinity">A bit for each of the host's cores.</param>
sealed record Seat(string Host, byte[] Affinity, CpuQuota Quota)
{
    public static Seat OfThisProcess()
    {
        // Cloned machines may have one name.
        string host = $"{Dns.GetHostName()} {TryRead("/proc/sys/kernel/random/boot_id")}";
        return new(host, Posix.Affinity(), CpuQuota.OfThisProcess(TryRead));
    }

    public static Seat Unpack(byte[] packed)
    {
        var reader = new MessagePackReader(packed);
        string host = reader.ReadString()!;
        byte[] affinity = reader.ReadByteArray();
        var quota = new CpuQuota(Group: reader.ReadString()!, Cores: reader.ReadDouble());
        return new(host, affinity, quota);
    }

    public byte[] Pack() => Packing.Pack((ref writer) =>
    {
        writer.Write(Host);
        writer.Write(Affinity);
        writer.Write(Quota.Group);
        writer.Write(Quota.Cores);
    });

    /// <summary>Null if the system does not give that file.</summary>
    public static string? TryRead(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllText(path) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}

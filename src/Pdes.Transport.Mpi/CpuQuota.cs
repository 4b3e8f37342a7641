using System.Globalization;

namespace Pdes.Transport.Mpi;

/// <summary>A limit on processor time, which all processes in one control group share.</summary>
/// <param name="Group">The folder of the group that sets it.</param>
sealed record CpuQuota(string Group, double Cores)
{
    public static CpuQuota None { get; } = new("", double.PositiveInfinity);

    /// <summary>The tightest on this process's group and those above it, under either version of cgroups.</summary>
    /// <param name="read">Gives a file's text, or null if it has none.</param>
    public static CpuQuota OfThisProcess(Func<string, string?> read)
    {
        CpuQuota tightest = None;
        foreach (string folder in Groups(read("/proc/self/cgroup") ?? ""))
        {
            double cores = CoresOf(folder, read);
            if (double.IsFinite(cores) && cores <= tightest.Cores) tightest = new(folder, cores);
        }

        return tightest;
    }

    /// <summary>From the inside out. A container sees its own group as the topmost, whatever its name.</summary>
    static IEnumerable<string> Groups(string memberships)
    {
        foreach (string line in memberships.Split('\n'))
        {
            if (line.Split(':', 3) is not [_, var controllers, var path]) continue;
            bool isUnified = controllers.Length == 0;
            if (!isUnified && !controllers.Split(',').Contains("cpu")) continue;
            string mount = isUnified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu";
            string[] names = path.Split('/', StringSplitOptions.RemoveEmptyEntries);
            for (int depth = names.Length; depth >= 0; depth--)
                yield return string.Join('/', [mount, .. names[..depth]]);
        }
    }

    static double CoresOf(string folder, Func<string, string?> read)
    {
        string limit = read($"{folder}/cpu.max")
            ?? $"{read($"{folder}/cpu.cfs_quota_us")} {read($"{folder}/cpu.cfs_period_us")}";
        if (limit.Split(' ', StringSplitOptions.TrimEntries) is not [var time, var period]) return None.Cores;
        double cores = NumberIn(time) / NumberIn(period);
        return cores > 0 ? cores : None.Cores;
    }

    static double NumberIn(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
}

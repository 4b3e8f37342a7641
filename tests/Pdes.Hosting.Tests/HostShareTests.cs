using Pdes.Transport.Mpi;

namespace Pdes.Hosting.Tests;

/// <summary>The cores that the ranks of a host have between them.</summary>
public sealed class HostShareTests
{
    [Test]
    public void Ranks_that_are_each_bound_to_a_core_of_two_threads_have_them_all()
    {
        Seat[] seats = [.. Enumerable.Range(0, 64).Select(core => On("a", CpuQuota.None, core, 64 + core))];
        Assert.That(HostShare.OfEach(seats), Is.All.EqualTo(new HostShare(Ranks: 64, Cores: 128)));
    }

    [Test]
    public void Each_host_counts_its_own_ranks_and_a_shared_core_once()
    {
        Seat[] seats = [On("a", CpuQuota.None, 0, 1), On("b", CpuQuota.None, 9), On("a", CpuQuota.None, 1, 20)];
        Assert.That(HostShare.OfEach(seats), Is.EqualTo(new HostShare[] { new(2, 3), new(1, 1), new(2, 3) }));
    }

    [TestCase("job", "job", 2)]
    [TestCase("task-0", "task-1", 3)]
    public void A_quota_counts_once_for_its_group(string first, string second, int cores)
    {
        Seat[] seats = [On("a", new(first, 1.5), 0, 1, 2, 3), On("a", new(second, 1.5), 4, 5, 6, 7)];
        Assert.That(HostShare.OfEach(seats), Is.All.EqualTo(new HostShare(Ranks: 2, cores)));
    }

    [TestCase("0::/job/task", "job/cpu.max=250000 100000;job/task/cpu.max=max 100000", 2.5)]
    [TestCase("0::/job/task", "job/cpu.max=400000 100000;job/task/cpu.max=50000 100000", 0.5)]
    [TestCase("3:cpu,cpuacct:/docker/x", "cpu/cpu.cfs_quota_us=300000;cpu/cpu.cfs_period_us=100000", 3)]
    [TestCase("3:cpu:/", "cpu/cpu.cfs_quota_us=-1;cpu/cpu.cfs_period_us=100000", double.PositiveInfinity)]
    [TestCase("nonsense", "cpu.max=nonsense", double.PositiveInfinity)]
    public void The_quota_is_the_tightest_of_the_groups_around_the_process(string groups, string files, double cores)
    {
        Dictionary<string, string> texts = files.Split(';')
            .Select(file => file.Split('='))
            .ToDictionary(file => $"/sys/fs/cgroup/{file[0]}", file => $"{file[1]}\n");
        texts["/proc/self/cgroup"] = $"{groups}\n";
        Assert.That(CpuQuota.OfThisProcess(texts.GetValueOrDefault).Cores, Is.EqualTo(cores));
    }

    static Seat On(string host, CpuQuota quota, params int[] cores)
    {
        byte[] mask = new byte[cores.Max() / 8 + 1];
        foreach (int core in cores) mask[core / 8] |= (byte)(1 << (core % 8));
        return Seat.Unpack(new Seat(host, mask, quota).Pack());
    }
}

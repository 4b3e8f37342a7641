using Pdes.Hosting.Checkpoints;

namespace Pdes.Hosting.Tests;

/// <summary>A state large enough for the ranks to write and read it side by side, where they share a disk.</summary>
public sealed class LargeCheckpointTests
{
    // Ranks in different working folders see different files here, as hosts without a shared disk would.
    const string OwnDisk = "/proc/self/cwd/saved";

    static readonly string[] Phold =
        ["run", "phold-large", "--set", "lps=60000", "--protocol", "window", "--json", "--set"];

    static readonly Lazy<string> Unbroken = new(() => Programs.Alone([.. Phold, "end=2"]).Answer);

    [TestCase(true, true)]
    [TestCase(true, false)]
    [TestCase(false, true)]
    [TestCase(false, false)]
    [Category("Wide")]
    public void It_resumes_on_other_ranks_with_or_without_a_shared_disk(bool writesShared, bool readsShared)
    {
        using var scratch = new Scratch();
        OnHosts(scratch, ranks: 3, writesShared, [.. Phold, "end=1", "--checkpoint", OwnDisk]);
        Assert.That(HeaderOf(scratch["saved/checkpoint.msgpack"]).Sections, Has.Length.EqualTo(writesShared ? 3 : 0));
        Exit resumed = OnHosts(scratch, ranks: 2, readsShared, ["resume", OwnDisk, "--set", "end=2", "--json"]);
        Assert.That(resumed.Answer, Is.EqualTo(Unbroken.Value));
    }

    [Test]
    [Category("Slow")]
    public void Damage_in_a_section_that_another_rank_reads_is_found([Values] bool isCutShort)
    {
        using var scratch = new Scratch();
        Programs.OnMpi(2, [.. Phold, "end=1", "--checkpoint", scratch.Folder]);
        Programs.OnMpi(2, "resume", scratch.Folder, "--set", "end=1.5");
        byte[] bytes = File.ReadAllBytes(scratch["checkpoint.msgpack"]);
        bytes[^1000] ^= 1;
        File.WriteAllBytes(scratch["checkpoint.msgpack"], isCutShort ? bytes[..^1000] : bytes);

        Exit resumed = Programs.OnMpi(2, "resume", scratch.Folder, "--set", "end=2", "--json");
        Assert.That(resumed.Error, Does.Contain(isCutShort ? "cut short" : "checksum"));
        Assert.That(resumed.Answer, Is.EqualTo(Unbroken.Value));
    }

    static Exit OnHosts(Scratch scratch, int ranks, bool sharesDisk, string[] arguments)
    {
        string others = sharesDisk ? scratch.Folder : Directory.CreateDirectory(scratch["elsewhere"]).FullName;
        return Child.Run(
        [
            "mpiexec.mpich", "-n", "1", "-wdir", scratch.Folder, Programs.Product, .. arguments,
            ":", "-n", $"{ranks - 1}", "-wdir", others, Programs.Product, .. arguments,
        ]);
    }

    static CheckpointHeader HeaderOf(string path)
    {
        byte[]? first = null;
        Section.Read(path, start: 0, chunk => first ??= chunk.ToArray());
        return CheckpointHeader.Unpack(first!);
    }
}

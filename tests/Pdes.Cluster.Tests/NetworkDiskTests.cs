using System.Security.Cryptography;

namespace Pdes.Cluster.Tests;

/// <summary>A disk that accepts every write, and says only at fsync that it is full.</summary>
public sealed class NetworkDiskTests
{
    [Test]
    [Category("Wide")]
    public void A_failed_checkpoint_is_reported_and_both_good_ones_stay([Values] bool isSideBySide)
    {
        using var scratch = new Scratch();
        using var mocks = new Mocks();

        // Rank 1 writes only where the state is large enough to be shared out.
        string lps = isSideBySide ? "lps=16384" : "lps=64";
        Programs.Alone("run", "phold-small", "--set", lps, "--set", "end=0.1", "--checkpoint", scratch.Folder);
        Programs.Alone("resume", scratch.Folder, "--set", "end=0.2");
        Dictionary<string, string> before = Contents(scratch);
        Assert.That(before, Has.Count.EqualTo(2));

        string[] resume = [Programs.Product, "resume", scratch.Folder, "--protocol", "window"];
        string[] sound = [.. resume, "--set", "end=1e9", .. Programs.OneStep];
        string[] full = [.. mocks.Disk("full"), .. sound];
        string[] ranks = isSideBySide ? [.. sound, ":", "-n", "1", .. full] : [.. full, ":", "-n", "1", .. sound];
        Exit exit = Child.Run(Programs.Mpiexec(Programs.Mpich, 1, ranks));
        Assert.That(exit.Code, Is.EqualTo(1));
        Assert.That(exit.Error, Does.Match("Could not write a checkpoint.*quota"));
        Assert.That(Contents(scratch), Is.EquivalentTo(before));
    }

    [Test]
    public void A_failed_result_is_reported_and_the_earlier_one_stays()
    {
        using var scratch = new Scratch();
        using var mocks = new Mocks();
        string[] run = [Programs.Product, "run", "atm-no-room", "--out", scratch.Folder];
        Child.Run(run);
        Dictionary<string, string> before = Contents(scratch);
        Assert.That(before, Does.ContainKey(scratch["result.json"]));

        Exit exit = Child.Run([.. mocks.Disk("full"), .. run, "--set", "seed=2"]);
        Assert.That(exit.Code, Is.EqualTo(1));
        Assert.That(exit.Output, Does.Contain("loss_probability"));
        Assert.That(exit.ErrorLines, Has.One.Match("could not be saved.*quota"));
        Assert.That(Contents(scratch), Is.EquivalentTo(before));
    }

    static Dictionary<string, string> Contents(Scratch scratch) => Directory.GetFiles(scratch.Folder)
        .ToDictionary(file => file, file => Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file))));
}

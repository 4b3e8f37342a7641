namespace Pdes.Cluster.Tests;

/// <summary>Checkpoint files, with the built program.</summary>
public sealed class ResumeTests
{
    static readonly string[] Phold = ["run", "phold-small", "--json", "--set"];

    [Test]
    [Category("Slow")]
    public void A_run_goes_on_over_other_ranks_protocols_and_MPIs_to_the_unbroken_answer()
    {
        using var scratch = new Scratch();
        string[] endless = [.. Phold, "end=1e9", "--protocol", "time-warp"];
        Exit first = Programs.OnMpi(3, [.. endless, .. Programs.OneStep, "--checkpoint", scratch.Folder]);
        string[] resume = Programs.Mpiexec(
            Programs.OpenMpi, 2,
            [Programs.Product, "resume", scratch.Folder, "--protocol", "window", .. Programs.OneStep, "--json"]);
        Exit second = Child.Run(resume);
        Assert.That((first.Code, second.Code), Is.EqualTo((3, 3)));
        string end = $"end={Math.Ceiling((double)second.Json["time_reached"]!) + 5}";
        Exit resumed = Programs.Alone("resume", scratch.Folder, "--threads", "5", "--set", end, "--json");
        Assert.That(resumed.Answer, Is.EqualTo(Programs.Alone([.. Phold, end]).Answer));
    }

    [Test]
    [Category("Slow")]
    public void A_kill_while_a_checkpoint_is_written_leaves_the_last_whole_one()
    {
        using var scratch = new Scratch();
        string[] large = ["run", "phold-large", "--json", "--set", "end=6"];
        string[] saving = [Programs.Product, .. large, "--checkpoint", scratch.Folder, "--checkpoint-every", "0.001"];
        using (var run = new Child(saving))
        {
            string previous = scratch["checkpoint.previous.msgpack"];
            bool IsWriting() => Directory.EnumerateFiles(scratch.Folder, "*.partial").Any();
            SpinWait.SpinUntil(() => File.Exists(previous) && IsWriting(), TimeSpan.FromMinutes(1));
        }

        Exit resumed = Programs.Alone("resume", scratch.Folder, "--json");
        Assert.That(resumed.Answer, Is.EqualTo(Programs.Alone(large).Answer));
    }

    [Test]
    [Category("Wide")]
    public void A_damaged_checkpoint_is_passed_over_or_refused([Values] bool isCutShort)
    {
        using var scratch = new Scratch();
        Programs.Alone([.. Phold, "end=3", "--checkpoint", scratch.Folder]);
        string expected = Programs.Alone("resume", scratch.Folder, "--set", "end=6", "--json").Answer;

        Damage(scratch["checkpoint.msgpack"]);
        Exit exit = Programs.Alone("resume", scratch.Folder, "--set", "end=6", "--json");
        Assert.That(exit.Answer, Is.EqualTo(expected));
        Assert.That(exit.Error, Does.Contain("Going on from the one before"));

        Array.ForEach(Directory.GetFiles(scratch.Folder), Damage);
        exit = Programs.Alone("resume", scratch.Folder);
        Assert.That(exit.Code, Is.EqualTo(2));
        Assert.That(exit.Error, Does.Contain(isCutShort ? "cut short" : "checksum"));

        void Damage(string file)
        {
            byte[] bytes = File.ReadAllBytes(file);
            bytes[bytes.Length / 2] ^= 1;
            File.WriteAllBytes(file, isCutShort ? bytes[..(bytes.Length / 2)] : bytes);
        }
    }

    [TestCase("run atm-8 --checkpoint", "holds a checkpoint already")]
    [TestCase("resume --set seed=2", "only 'end' can change")]
    [TestCase("resume --set end=5", "The checkpoint is at time 100")]
    [TestCase("resume --protocol window", "It resumes under relaxation")]
    [Category("Wide")]
    public void What_would_lose_or_change_the_run_is_refused(string command, string message)
    {
        using var scratch = new Scratch();
        Programs.Alone("run", "atm-8", "--set", "end=100", "--checkpoint", scratch.Folder);
        Exit exit = Programs.Alone([.. command.Split(' '), scratch.Folder]);
        Assert.That(exit.Code, Is.EqualTo(2));
        Assert.That(exit.Error, Does.Contain(message));
    }
}

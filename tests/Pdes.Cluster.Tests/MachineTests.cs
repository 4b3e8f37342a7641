using System.Text.Json.Nodes;
using static Pdes.Cluster.Tests.References;

namespace Pdes.Cluster.Tests;

/// <summary>The promise on other kinds of machine, for which the kind of MPI does not matter.</summary>
public sealed class MachineTests
{
    [Test]
    [Category("Slow")]
    public void Sixty_four_threads_give_the_same_answer()
    {
        foreach (string[] scenario in (string[][])[Atm, Phold])
        {
            Exit compared = Programs.Alone(["compare", .. scenario, "--threads", "64"]);
            var answers = compared.Json["results"]!.AsArray().Select(result => Exit.AnswerOf(result!));
            Assert.That(answers, Is.All.EqualTo(Sequential(scenario)));
        }
    }

    [TestCase("DOTNET_EnableAVX512", 256)]
    [TestCase("DOTNET_EnableAVX2", 64)]
    [TestCase("DOTNET_EnableHWIntrinsic", 64)]
    [Category("Slow")]
    public void Vector_instructions_do_not_matter(string switchedOff, int mostBits)
    {
        string[] generalAtm =
        [
            .. Atm, "--set", "sources.0.on={dist='pareto', mean=20, shape=1.5}",
            "--set", "sources.1.gap={dist='lognormal', mean=4, cv=2}",
        ];
        foreach (string[] scenario in (string[][])[generalAtm, Phold])
        {
            string[] command = Programs.Mpiexec(Programs.Mpich, 2, [Programs.Product, "run", .. scenario]);
            Exit exit = Child.Run(command, (switchedOff, "0"));
            Assert.That(exit.Answer, Is.EqualTo(Sequential(scenario)));
            Assert.That((int)exit.Json["engine"]!["vector_bits"]!, Is.AtMost(mostBits));
        }
    }

    [Test]
    public void Threads_can_stand_for_hosts()
    {
        string[] run = ["run", .. Phold, "--protocol", "window", "--threads", "6"];
        Exit onOne = Programs.Alone(run);
        Exit onThree = Programs.Alone([.. run, "--threads-per-host", "2"]);
        Assert.That(onThree.Answer, Is.EqualTo(Sequential(Phold)));
        Assert.That((long?)onOne.Json["engine"]!["host_messages"] ?? 0, Is.Zero);

        JsonNode engine = onThree.Json["engine"]!;
        Assert.That((long)engine["host_messages"]!, Is.InRange(1, (long)engine["batches"]!));
    }

    [Test]
    public void Ranks_under_a_launcher_have_real_hosts()
    {
        Exit exit = Programs.OnMpi(2, ["run", .. Phold, "--threads-per-host", "1"]);
        Assert.That(exit.Code, Is.EqualTo(2));
        Assert.That(exit.ErrorLines, Has.One.Contains("--threads-per-host does not apply under a launcher"));
    }
}

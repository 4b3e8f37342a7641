using Pdes.Running;
using Pdes.Testing.Models;
using Pdes.Transport;

namespace Pdes.Core.Tests;

/// <summary>Checks a scripted model across the whole matrix of protocols, rank counts and partitions.</summary>
static class Everywhere
{
    /// <summary>Returns the sequential result, which all the others must equal.</summary>
    public static RunResult Agree(Func<Scripted> create, double end, string moreKeys = "tick = 1")
    {
        RunResult reference = Runs.Run(_ => create(), end, new(), moreKeys);
        foreach (Setup setup in Runs.Matrix)
        {
            RunResult result = Runs.Run(_ => create(), end, setup, moreKeys);
            Assert.That(result.Answer(), Is.EqualTo(reference.Answer()), $"{setup}");
        }
        return reference;
    }

    /// <summary>Returns the sequential error message, which all the others must equal.</summary>
    public static string FailAlike(Func<Scripted> create, double end, IEnumerable<Setup>? setups = null)
    {
        string reference = Failure(new());
        foreach (Setup setup in setups ?? Runs.Matrix) Assert.That(Failure(setup), Is.EqualTo(reference), $"{setup}");
        return reference;

        string Failure(Setup setup) =>
            Assert.Throws<AgreedFailureException>(() => Runs.Run(_ => create(), end, setup), $"{setup}")!.Message;
    }
}

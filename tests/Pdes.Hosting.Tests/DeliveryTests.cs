using System.Text.Json;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Commands;
using Pdes.Hosting.Ranks;
using Pdes.Transport;
using Serilog.Core;

namespace Pdes.Hosting.Tests;

public sealed class DeliveryTests
{
    [TestCase(true, true, 1)]
    [TestCase(true, false, 1)]
    [TestCase(false, true, 1)]
    [TestCase(false, false, 0)]
    public void A_result_is_turned_into_JSON_at_most_once(bool printsJson, bool saves, int expected)
    {
        using var scratch = new Scratch();
        var invocation = new Invocation(
            new DoctorCommand(), Threads: 1, printsJson, saves ? scratch["out"] : null, null, Verbose: false, 300);
        using var rank = new RankSession(new SoloTransport(), null, invocation, null!, null!, Logger.None);
        rank.OpenFolder();
        int times = 0;

        rank.Deliver("answer.json", Write, forPeople: _ => { });

        Assert.That(times, Is.EqualTo(expected));
        if (saves) Assert.That(File.ReadAllText(Path.Combine(scratch["out"], "answer.json")), Is.EqualTo("42\n"));

        void Write(Utf8JsonWriter json)
        {
            times++;
            json.WriteNumberValue(42);
        }
    }
}

using System.Text.Json.Nodes;

namespace Pdes.Networks.Tests;

/// <summary>The built program, alone and under mpiexec.</summary>
public sealed class CommandTests
{
    static readonly string[] DataCentre = ["run", "data-centre", "--json", "--set", "warmup=2ms"];

    [Test]
    public void A_run_that_goes_on_under_MPI_leaves_the_tables_of_an_unbroken_one()
    {
        using var scratch = new Scratch();
        Exit whole = Programs.Alone([.. DataCentre, "--set", "end=12ms", "--out", scratch["whole"]]);
        string[] saving = ["--out", scratch["parts"], "--checkpoint", scratch["saved"]];
        Assert.That(Programs.Alone([.. DataCentre, "--set", "end=5ms", .. saving]).Code, Is.Zero);
        Exit rest = Programs.OnMpi(
            3, "resume", scratch["saved"], "--set", "end=12ms", "--protocol", "window", "--json",
            "--out", scratch["parts"]);
        Assert.That(rest.Answer, Is.EqualTo(whole.Answer));
        foreach (string table in (string[])["flows.csv", "links.csv"])
            Assert.That(RowsOf($"parts/{table}"), Is.EqualTo(RowsOf($"whole/{table}")));

        Assert.That(Directory.Exists(scratch["whole/records"]), Is.False);
        Assert.That(
            File.ReadAllText(scratch["whole/report.html"]),
            Does.Contain("core3").And.Contain("The busiest ports").And.Contain("size of a flow"));

        string[] RowsOf(string name) => File.ReadAllLines(scratch[name]);
    }

    /// <summary>
    /// An M/D/1/K queue at a load of 0.5 loses 2.2e-3 with 5 places and 6.2e-4 with 6. With 20 its mean latency is
    /// 12 us at 1 Gb/s, and 16 us at 854 Mb/s.
    /// </summary>
    [TestCase("buffer", "loss_probability=1.2e-3", 6000, 6000)]
    [TestCase("links.0.rate", "mean_latency=16us", 850e6, 865e6)]
    [Category("Slow")]
    public void Size_finds_a_buffer_in_whole_packets_and_an_inherited_rate(
        string key, string goal, double least, double most)
    {
        using var scratch = new Scratch();
        string scenario = scratch.Write("port.toml", """
            model = 'network'
            end = 20
            rate = '1Gbps'
            buffer = '20kB'
            links = [{ from = 'a', to = 'b', delay = 0 }]
            traffic = [{ from = 'a', to = 'b', size = 1000, rate = '500Mbps' }]
            """);
        JsonNode found = Programs.Alone("size", scenario, key, "--at-most", goal, "--json").Json;
        Assert.That((double)found["value"]!, Is.InRange(least, most));
    }
}

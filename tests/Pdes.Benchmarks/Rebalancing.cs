namespace Pdes.Benchmarks;

/// <summary>Runs whose LPs may move, against the same with <c>--no-rebalance</c>, on 2 ranks.</summary>
static class Rebalancing
{
    static readonly string Uneven = Path.Combine(Repository.Root, "tests/Pdes.Benchmarks/scenarios/uneven.toml");

    public static IEnumerable<Row> Rows()
    {
        foreach (string protocol in (string[])["window", "null-message", "time-warp"])
        {
            string run = $"{Uneven} --protocol {protocol}";
            yield return Gain($"a rank at half speed, {protocol}", run, slowness: 2, atLeast: 1.3);
            yield return Gain($"drifting load, {protocol}", $"{run} --set busy=4096 --set lap=500 --set end=1000",
                slowness: 1, atLeast: 1.3);
        }

        yield return EvenLoad("phold-small", "phold-small --protocol window --set end=4000");
        yield return EvenLoad("phold-zero, time-warp", "phold-zero --protocol time-warp --set end=2000");
        yield return EvenLoad("phold-large", "phold-large --protocol window --set end=48");
        yield return EvenLoad("cqn", "cqn --protocol null-message --set switches=256 --set servers_per_tandem=64 "
            + "--set packets_per_server=16 --set end=1000 --set warmup=0");
    }

    static Row Gain(string name, string arguments, int slowness, double atLeast) => new(
        $"rebalancing, {name}: time without, against with",
        Seconds($"{arguments} --no-rebalance", slowness),
        Seconds(arguments, slowness),
        AtLeast: atLeast);

    static Row EvenLoad(string name, string arguments) => new(
        $"rebalancing, even load, {name}: time with, against without",
        new("s", build => Probe.SecondsOf(build.Run(2, arguments))),
        new("s", build => Probe.SecondsOf(build.Run(2, $"{arguments} --no-rebalance"))),
        AtMost: 1.03);

    /// <param name="slowness">How many times rank 1 does each event's work.</param>
    static Probe Seconds(string arguments, int slowness) => new("s", build =>
    {
        string[] run = [build.WithTestModels, "run", .. arguments.Split(' '), "--json"];
        string[] slowRank = [":", "-n", "1", "env", $"SLOWNESS={slowness}", .. run];
        return Probe.SecondsOf(Child.Run([.. Programs.Mpiexec(Programs.Mpich, 1, run), .. slowRank]).Json);
    });
}

namespace Pdes.Hosting.Tests.Studying;

/// <summary>Queues of exponential servers, as scenarios and in theory.</summary>
static class Erlang
{
    /// <summary>Stations in a row, named a, b, c and so on, whose arrivals have rate 1.</summary>
    public static string Line(double end, params double[] services) =>
        $"model = 'queueing'\nend = {end}\nwarmup = 200\n" + string.Concat(services.Select((mean, index) => $$"""
            [[stations]]
            name = "{{(char)('a' + index)}}"
            servers = {{(int)mean + 2}}
            service = { dist = "exponential", mean = {{mean}} }
            {{(index == 0 ? "arrivals = { dist = 'exponential', rate = 1 }" : "")}}
            {{(index + 1 < services.Length ? $"routes = {{ {(char)('b' + index)} = 1 }}" : "")}}

            """));

    /// <summary>Erlang's C formula.</summary>
    public static double ChanceOfWaiting(long servers, double load)
    {
        double blocked = 1;
        for (int server = 1; server <= servers; server++) blocked = load * blocked / (server + load * blocked);
        return blocked / (1 - load / servers * (1 - blocked));
    }

    public static double MeanWait(long servers, double service, double rate = 1) => servers > rate * service
        ? ChanceOfWaiting(servers, rate * service) * service / (servers - rate * service)
        : double.PositiveInfinity;
}

namespace Pdes.Models.Queueing;

/// <summary>
/// Waits are those of the jobs that got their turn. Where many did not, as behind a shift that is too small for the
/// end of the day, they look better than they are.
/// </summary>
static class Uncounted
{
    const double MostIgnored = 0.02;

    /// <summary>Whether many of its arrivals had not had their turn when the run ended.</summary>
    public static bool LeftManyWaiting(Station station, Network network, Report report) =>
        (network.Feature is not null || station.AnswerWithin is not null)
        && ShareLeftWaiting(station, report) > MostIgnored;

    public static bool LeftManyWaiting(PeriodAccounts period, Report report)
    {
        double arrivals = report[period.Arrivals].Total;
        return arrivals - report[period.Started].Total - report[period.Reneged].Total > MostIgnored * arrivals;
    }

    public static IEnumerable<string> Notes(Network network, HashSet<Station> unfinished, Report report)
    {
        foreach (Station station in network.Stations)
        {
            if (unfinished.Contains(station))
            {
                yield return $"{ShareLeftWaiting(station, report):0%} of the arrivals at {station.Name} were still "
                    + "waiting at the end, and its waits leave them out. "
                    + (station.Servers == 0 ? "It has no servers." : "To serve them, run on with no arrivals.");
            }

            if (station.AnswerWithin is not null && ShareTurnedAway(station, report) is > MostIgnored and var lost)
            {
                yield return $"{lost:0%} of the arrivals at {station.Name} were dropped or baulked, "
                    + "and its service level leaves them out.";
            }
        }
    }

    static double ShareLeftWaiting(Station station, Report report) =>
        1 - ShareTurnedAway(station, report) - ShareOf(station.Accounts.Starts!.Ended, station, report);

    static double ShareTurnedAway(Station station, Report report) =>
        ShareOf(station.Accounts.Drops, station, report) + ShareOf(station.Accounts.Baulks, station, report);

    /// <summary>NaN if nothing arrived, which exceeds no bound.</summary>
    static double ShareOf(Tally part, Station station, Report report) =>
        report[station.Accounts.Arrivals].Total is > 0 and var arrivals ? report[part].Total / arrivals : double.NaN;
}

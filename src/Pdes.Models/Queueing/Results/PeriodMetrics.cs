using static Pdes.Models.Queueing.NetworkMetrics;

namespace Pdes.Models.Queueing;

/// <summary>What each period of the cycle is like.</summary>
static class PeriodMetrics
{
    public static void Add(Report report, Network network, double tick)
    {
        foreach (Station station in network.Stations)
        {
            bool grows = !report.IsRepeated && network.Overload.Grows(station, report);
            bool isUnfinished = Uncounted.LeftManyWaiting(station, network, report);
            foreach ((int index, PeriodAccounts period) in station.Accounts.Periods.Index())
            {
                double from = index == 0 ? 0 : (double)network.Periods!.Ends[index - 1];
                double to = (double)network.Periods!.Ends[index];
                void Add(string measure, Estimate value, bool isTime = false) =>
                    report.AddPeriod(station.Name, from, to, measure, grows ? value.Distrusted() : value, isTime);

                bool lacksWaits = isUnfinished && Uncounted.LeftManyWaiting(period, report);
                Estimate OfWaits(Estimate value) => lacksWaits ? value.Distrusted() : value;

                Batches started = report[period.Started];
                Add("arrivals", Positive(report[period.Arrivals].Per(report[period.Elapsed] * (tick / (to - from)))));
                Add("mean_wait", OfWaits(Positive((report[period.Waited] * tick).Per(started))), isTime: true);
                if (station.AnswerWithin is not null)
                    Add("service_level", OfWaits(Share(report[period.InTime], started + report[period.Reneged])));
                if (station.Servers != Station.Unlimited)
                    Add("utilization", Share(report[period.Busy], report[period.Staffed]));
            }
        }
    }
}

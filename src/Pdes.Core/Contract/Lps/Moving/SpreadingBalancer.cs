namespace Pdes.Contract;

/// <summary>
/// For a model that may or may not come to have enough going on, such as an epidemic. Its LPs are all on rank 0 while
/// sharing them would not pay, and are spread out and balanced while it would.
/// </summary>
/// <param name="spread">Where they go at first.</param>
/// <param name="eventsPerTickToPay">On all ranks together.</param>
sealed class SpreadingBalancer(ITransport transport, Partition spread, double eventsPerTickToPay) : IBalancer
{
    // The density must be so many times past the mark, for so many times what a move costs.
    const double Margin = 1.5;
    const int TimePerCost = 4;

    readonly LoadBalancer balancer = new(transport);
    long timeOnWrongSide;

    public Partition? Review(RankKernel kernel, long doneBefore)
    {
        if (balancer.Measure(kernel, doneBefore) is not { } period) return null;
        bool isGathered = kernel.Partition.CountOf(0) == kernel.ProcessCount;
        double density = period.Events / (eventsPerTickToPay * Math.Max(1, period.Ticks));
        bool isOnWrongSide = isGathered ? density > Margin : density < 1 / Margin;
        timeOnWrongSide = isOnWrongSide ? timeOnWrongSide + period.Wall : 0;
        if (isOnWrongSide && timeOnWrongSide > TimePerCost * balancer.CostOfMove(kernel))
            return balancer.Ask(isGathered ? spread : BlockPartition.AllOnFirst(kernel.ProcessCount, spread.Ranks));
        return isGathered ? null : balancer.Judge(kernel, doneBefore, period);
    }

    public void Moved()
    {
        timeOnWrongSide = 0;
        balancer.Moved();
    }
}

namespace Pdes.Cluster.Tests;

/// <summary>Tests that run once under each MPI.</summary>
[TestFixture(Programs.Mpich)]
[TestFixture(Programs.OpenMpi, Category = "Slow")]
public abstract class UnderMpi(string mpi)
{
    private protected bool IsMpich => mpi == Programs.Mpich;

    private protected string[] Mpiexec(int ranks, params string[] command) => Programs.Mpiexec(mpi, ranks, command);

    private protected Exit OnMpi(int ranks, params string[] arguments) =>
        Child.Run(Mpiexec(ranks, [Programs.Product, .. arguments]));
}

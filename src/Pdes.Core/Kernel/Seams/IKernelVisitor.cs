namespace Pdes.Kernel;

/// <summary>Makes something that needs to know a kernel's type of message.</summary>
interface IKernelVisitor<out TResult>
{
    TResult Visit<TMessage>(RankKernel<TMessage> kernel) where TMessage : unmanaged;
}

// Package fit clusters curves by trimmed, constrained EM, the method of Rivera-García,
// García-Escudero, Mayo-Iscar and Ortega, "Robust clustering for functional data based on trimming
// and constraints".
//
// A curve is a vector of p coordinates in an orthonormal basis, as package basis makes them.
// [Data] holds n curves. A [Model] is a mixture of K Gaussian clusters. Cluster g has q_g axes with
// variances a_1g ≥ a_2g ≥ …, and one variance b_g in every other direction.
//
// A [Spec] says which model to fit: the dimensions q, the share α of the curves to trim, and the
// largest ratios allowed between the a's and between the b's. It may also name another [Family], and
// leave the dimensions to the scree test. EM finds a local optimum that depends on its [Start], so one
// runs many. A [Job] is a Spec and a Start, and a [Fitter] turns jobs into results.
// [Fitter.Best] does this for a number of random starts.
//
// A job's [Result] depends on the data, the job and the [Kernel] alone, to the last bit.
package fit

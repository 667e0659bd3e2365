package search

import "github.com/curvesweep/curvesweep/pkg/fit"

// measureEntropies finds what ICL adds to the BIC of each cell. The coordinator does this alone, so
// of very many curves only the winner gets them all, and the other cells a sample.
func (s *search) measureEntropies() error {
	p := s.planner
	if p.data.Sample != "" {
		return nil
	}
	n, _ := p.data.Dims()
	winner := s.leader()
	for _, c := range s.cells {
		if c.best == nil {
			continue
		}
		data := p.data.Data
		if c.best != winner {
			data = p.sampled()
		}
		model, err := p.model(c.best)
		if err != nil {
			return err
		}
		fitter, err := p.fitterOf(data)
		if err != nil {
			return err
		}
		used, _ := data.Dims()
		c.entropy = new(fitter.Entropy(model, c.Alpha) * (float64(n) / float64(used)))
	}
	return nil
}

func (p *Planner) fitterOf(data *fit.Data) (*fit.Fitter, error) {
	if fitter := p.fitters[data]; fitter != nil {
		return fitter, nil
	}
	kernel, err := fit.DefaultKernel()
	if err != nil {
		return nil, err
	}
	p.fitters[data], err = fit.NewFitter(data, kernel)
	return p.fitters[data], err
}

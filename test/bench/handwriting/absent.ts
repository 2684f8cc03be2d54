/** Words that a student may well look for, and that are on none of the labelled boards. */
export const ABSENT = `
  determinant eigenvalue orthogonal projection subspace dimension kernel transpose symmetric diagonal triangular
  integral derivative limit series function domain range proof lemma corollary example exercise definition axiom
  probability variance median sample random normal entropy gradient network neuron layer weight training error
  energy force momentum velocity current voltage charge photon atom molecule protein enzyme reaction carbon water
  market price demand supply income capital labour growth history empire treaty century reform language grammar
  memory process thread kernel socket compiler parser syntax stack queue graph search sorting binary number prime
  angle circle square length radius volume surface curve slope value order group image model method result factor
  Verteilung Ableitung Beispiel Aufgabe Beweis Gleichung Menge Folge Grenzwert Speicher
`
  .trim()
  .toLowerCase()
  .split(/\s+/)
  .filter((word, at, all) => word.length >= 5 && all.indexOf(word) === at);

import { bind, Container } from 'tenon-di';
import { CartView } from './cart-view.js';
import { BoxOffice, Capacity, Visit } from './services.js';

const app = new Container([Visit, bind(Capacity).toValue(5)]);
app.verify(CartView);

const office = app.get(BoxOffice);
const showLeft = () => (document.querySelector('#left')!.textContent = String(office.left));
office.addEventListener('change', showLeft);
showLeft();

const form = document.querySelector('form')!;
form.addEventListener('submit', (event) => {
  event.preventDefault();
  const visit = app.createScope(Visit, { customer: form.querySelector('input')!.value });
  const view = visit.get(CartView);
  view.onClick('abandon', () => void visit.dispose());
  document.querySelector('#carts')!.append(view.element);
  form.reset();
});
